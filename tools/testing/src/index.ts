// Problems and assertions that the tests of several packages share.
export { expectClose, expectVerified } from "./assertions.js";
export { beale } from "./beale.js";
export { byName } from "./by-name.js";
export { bestPoints, objectiveAt, optimumByEnumeration } from "./enumeration.js";
export { reducibleIntegerProblem, REDUCIBLE_FAMILIES } from "./reducible.js";
export { endlessSearch, marketSplit } from "./market-split.js";
export { plantedProblem, type Planted, type PlantedShape } from "./planted.js";
export { denseExample, integerExample, sparseExample } from "./worked-examples.js";
export { freePort, hasRedis, RedisServer, until } from "./redis-server.js";
export { disagreement } from "./disagreement.js";
export { Dice, dot, FAMILIES, portfolio, randomTrial } from "./integer-trials.js";
export { enumerate } from "./trial-solutions.js";
export { STRUCTURES, structuredTrial } from "./structured-trials.js";
export { minimumOverFaces, type BoundedQp } from "./faces.js";
