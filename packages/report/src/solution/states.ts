// What each state is called: by the dense solver's tables, by the sparse solver's, and in words.
import { State } from "@qp/core";

export const DENSE_STATES: Record<State, string> = {
  [State.Inactive]: "FR",
  [State.AtLower]: "LL",
  [State.AtUpper]: "UL",
  [State.Equality]: "EQ",
  [State.Superbasic]: "FR",
  [State.Held]: "TF",
  [State.BelowLower]: "--",
  [State.AboveUpper]: "++",
};

/** Only a basic variable can lie outside its bounds; the key I then marks it. */
export const SPARSE_STATES: Record<State, string> = {
  [State.Inactive]: "BS",
  [State.AtLower]: "LL",
  [State.AtUpper]: "UL",
  [State.Equality]: "EQ",
  [State.Superbasic]: "SBS",
  [State.Held]: "FR",
  [State.BelowLower]: "BS",
  [State.AboveUpper]: "BS",
};

export const STATE_WORDS: Record<State, string> = {
  [State.Inactive]: "inactive",
  [State.AtLower]: "at lower",
  [State.AtUpper]: "at upper",
  [State.Equality]: "equality",
  [State.Superbasic]: "superbasic",
  [State.Held]: "held",
  [State.BelowLower]: "below lower",
  [State.AboveUpper]: "above upper",
};

export const isViolated = (state: State): boolean =>
  state === State.BelowLower || state === State.AboveUpper;
