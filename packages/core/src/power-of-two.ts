const BITS = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The power of two nearest in ratio to a positive number. Scaling by it changes no digit. */
export function nearestPowerOfTwo(value: number): number {
  // Times √2 and with its fraction cleared, a number has become that power.
  BITS.setFloat64(0, Math.SQRT2 * value);
  BITS.setUint32(0, BITS.getUint32(0) & 0xfff00000);
  BITS.setUint32(4, 0);
  return BITS.getFloat64(0);
}
