// Problems and assertions that the tests of several packages share.
export { expectClose, expectVerified } from "./assertions.js";
export { byName } from "./by-name.js";
export { endlessSearch } from "./endless-search.js";
export { plantedProblem, type Planted, type PlantedShape } from "./planted.js";
export { denseExample, integerExample, sparseExample } from "./worked-examples.js";
