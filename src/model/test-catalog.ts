import { getOrCreate, groupBy } from '../support/collections'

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

export const describeTestFile = ({ file, project }: TestRun): string => `${project ? `[${project}] ` : ''}${file}`

export function describeTestInFile({ name, shared, outsideVite }: TestRun): string {
  const place = outsideVite
    ? 'in a subprocess: a child process, a thread or a module that Node loaded'
    : 'outside any test: imports, beforeAll or afterAll'
  return `${name ?? `(${place})`}${shared ? ' (shared: other tests were running too)' : ''}`
}

export const describeTest = (test: TestRun): string =>
  `${describeTestFile(test)}${test.name === null ? ' ' : ' > '}${describeTestInFile(test)}`

/** Lists each test once. One that certainly ran the code need not be listed again as one that may have. */
export function withoutRepeats<Test extends TestRun>(tests: Test[]): Test[] {
  const runs = groupBy(tests, ({ file, name, project, outsideVite }) =>
    JSON.stringify([file, name, project, outsideVite]),
  )
  return Array.from(runs.values(), group => group.find(({ shared }) => !shared) ?? group[0]!)
}
