// A run of `mutate` as the reports show it. The explorer's page imports this, so it imports nothing.

/** How many of a survivor's tests are named at first. */
export const MAX_NAMED_TESTS = 3

export const NO_SURVIVORS = 'No mutant survived'

export interface Survivor {
  /** From the Vitest root. */
  file: string
  line: number
  description: string
  /** Lines that start with `-` or `+`. */
  diff: string[]
  /** The tests that ran the mutant and passed. */
  tests: string[]
}

export interface MutationSummary {
  headline: string
  survivors: Survivor[]
  /** The code whose mutants were neither killed nor survived, by the reason. */
  unjudged: { heading: string; places: { file: string; lines: string }[] }[]
  remarks: string[]
}
