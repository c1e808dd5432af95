// TEMPORARY
const env = { ...(globalThis as { process?: { env: Record<string, string> } }).process?.env };
export const T = (name: string, value: number): number => Number(env[name] ?? value);
