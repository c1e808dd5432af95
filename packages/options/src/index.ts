export { describeOptions, type OptionDescription } from "./describe.js";
export type { OptionFamily } from "./option.js";
export { OptionSet, parseOptions, type ParsedOptions } from "./option-set.js";
