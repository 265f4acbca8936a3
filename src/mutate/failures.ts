export interface Failure {
  /** Tells a file's failures apart: a test by its name, and anything else by its message. */
  key: string
  /** The test's full name, or what else went wrong. */
  name: string
  isOfTest?: boolean
  /**
   * `timeout` is one of Vitest's own. `clock` means that the run had to be ended, and `crash` that a worker died or an
   * error could not be traced to a test file.
   */
  kind: 'test' | 'error' | 'timeout' | 'endless' | 'clock' | 'crash'
}

export const failure = (kind: Failure['kind'], name: string): Failure => ({ key: name, name, kind })

/** `number` tells apart tests of the same name. */
export const failureOfTest = (name: string, number = 1, kind: Failure['kind'] = 'test'): Failure => ({
  key: `test ${number} ${name}`,
  name,
  isOfTest: true,
  kind,
})

export const CRASH = failure('crash', 'the worker crashed')

/** The message of an error may differ from run to run, and a hang may end in several ways. */
export const identityOf = ({ isOfTest, key }: Failure): string => (isOfTest ? key : 'outside any test')

export const isSame = (a: Failure, b: Failure): boolean => identityOf(a) === identityOf(b)

/** A failure of another kind may only show that the machine was busy. */
export const canBeFlaky = ({ kind }: Failure): boolean => kind === 'test' || kind === 'error'
