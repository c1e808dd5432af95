// Where a model outlives the page: in this browser's storage, and in the fragment of a link, which
// no server is sent.
import { QpError } from "@qp/core";
import { decodeText } from "@qp/formats/internal";

const DRAFT_KEY = "qp-playground-draft";
/** Browsers cut an address off at about twice this many characters. */
const LONGEST_LINK = 1_000_000;

export interface SharedModel {
  text: string;
  global: boolean;
}

/** Undefined if there is none, or if the browser allows no storage. */
export function readDraft(): string | undefined {
  try {
    return localStorage.getItem(DRAFT_KEY) ?? undefined;
  } catch {
    return undefined;
  }
}

/** False if the browser has no room for it, or allows no storage. */
export function saveDraft(text: string): boolean {
  try {
    localStorage.setItem(DRAFT_KEY, text);
    return true;
  } catch {
    return false;
  }
}

/** This page's address with the model in it, gzipped and in base64. Undefined if that is too long. */
export async function linkTo({ text, global }: SharedModel): Promise<string | undefined> {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  if ((4 / 3) * bytes.length > LONGEST_LINK) return undefined;
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const model = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`#model=${model}${global ? "&global" : ""}`, location.href).href;
}

/** The model in the page's address, if it has one. */
export function readLink(): SharedModel | undefined {
  const fields = new URLSearchParams(location.hash.slice(1));
  const model = fields.get("model");
  if (model === null) return undefined;
  try {
    const characters = atob(model.replaceAll("-", "+").replaceAll("_", "/"));
    const text = decodeText(Uint8Array.from(characters, (character) => character.charCodeAt(0)));
    return { text, global: fields.has("global") };
  } catch (error) {
    const cause = error instanceof QpError ? ` ${error.message}` : "";
    throw new Error(`Part of the link may be missing.${cause}`, { cause: error });
  }
}

/** Once the model differs from the link's, a reload must not bring that back. */
export function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}
