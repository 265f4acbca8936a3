export interface Ratio {
  covered: number
  total: number
}

/** Rounded down as Istanbul does, so that a miss never reads as a pass. */
export const percentOf = ({ covered, total }: Ratio): number => Math.floor((covered * 10_000) / total) / 100
