import { getOrCreate } from '../support/collections'

export interface TestRun {
  /** The test file, from the Vitest root. */
  file: string
  /** Null for code that ran outside any test, such as imports and `beforeAll`. */
  name: string | null
  project?: string
  /** Other tests were running at the same time, so one of them may have run the code instead. */
  shared?: true
  /** A process, thread or module that Vite did not load ran it. Only the test file is known. */
  outsideVite?: true
}

/** Gives each distinct test a number. */
export class TestCatalog {
  readonly tests: TestRun[] = []
  private readonly numbers = new Map<string, number>()

  numberOf({ file, name, project, shared, outsideVite }: TestRun): number {
    const test = {
      file,
      name,
      ...(project && { project }),
      ...(shared && { shared }),
      ...(outsideVite && { outsideVite }),
    }
    const key = JSON.stringify(test)
    return getOrCreate(this.numbers, key, () => this.tests.push(test) - 1)
  }
}
