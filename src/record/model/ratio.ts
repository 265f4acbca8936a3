export interface Ratio {
  covered: number
  total: number
}

/** Rounded down as Istanbul does, so that a miss never reads as a pass. */
export const percentOf = ({ covered, total }: Ratio): number => Math.floor((covered * 10_000) / total) / 100

export const missedOf = ({ covered, total }: Ratio): number => total - covered

export function sumRatios(ratios: Ratio[]): Ratio {
  const sum = { covered: 0, total: 0 }
  for (const { covered, total } of ratios) {
    sum.covered += covered
    sum.total += total
  }
  return sum
}
