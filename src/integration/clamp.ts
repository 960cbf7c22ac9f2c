export function clamp(number: number, min = 0, max = 1): number {
  return Math.max(min, Math.min(max, number));
}
