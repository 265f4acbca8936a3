import { getOrCreate, groupBy } from '../../platform/support/collections'

export interface TestRun {
  /** The test file, from the Vitest root. */
  file: string
  /** Null for code that ran outside any test, such as imports and `beforeAll`. */
  name: string | null
  project?: string
  /** Other tests were running at the same time, so one of them may have run the code instead. */
  shared?: true
  /** The code ran in a subprocess, so only the test file is known. The key's name is a part of `tests.json`. */
  outsideVite?: true
  /** It is a test of Playwright's, which ran the code in the app. */
  playwright?: true
}

/** Gives each distinct test a number. */
export class TestCatalog {
  readonly tests: TestRun[] = []
  private readonly numbers = new Map<string, number>()
  /** The same object is asked about for each module that its test ran. */
  private readonly known = new WeakMap<TestRun, number>()

  /** The catalog in which each test's number is its index in a list. */
  static of(tests: TestRun[]): TestCatalog {
    const catalog = new TestCatalog()
    for (const test of tests) catalog.numberOf(test)
    return catalog
  }

  numberOf(test: TestRun): number {
    return getOrCreate(this.known, test, () => this.find(test))
  }

  private find({ file, name, project, shared, outsideVite, playwright }: TestRun): number {
    const test = {
      file,
      name,
      ...(project && { project }),
      ...(shared && { shared }),
      ...(outsideVite && { outsideVite }),
      ...(playwright && { playwright }),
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

/** Lists each test once. A test that certainly ran the code is not listed again as `shared`. */
export function withoutRepeats<Test extends TestRun>(tests: Test[]): Test[] {
  const runs = groupBy(tests, ({ file, name, project, outsideVite }) =>
    JSON.stringify([file, name, project, outsideVite]),
  )
  return Array.from(runs.values(), group => group.find(({ shared }) => !shared) ?? group[0]!)
}
