import type { Budget } from "@qp/core/internal";

/** Why a `Budget` ended the work early. */
export type Interruption = NonNullable<ReturnType<Budget["interruption"]>>;
