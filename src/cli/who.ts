import { existsSync, statSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { readTestsData, type TestsData } from '../measure/per-test/read-tests-file'
import { whoRan, type Answer } from '../measure/per-test/who-ran'
import { lastReportsDirectory } from '../output/show/last-run'
import { reportsDirectoriesIn, rootsToSearch } from '../output/show/reports-directories'
import { getOrCreate } from '../platform/support/collections'
import { quietly, UserError } from '../platform/support/errors'
import { isInside, realPath, relativePath, sourceDigest } from '../platform/support/files'
import { listed, printable } from '../platform/support/text'
import { DATA_FILES } from '../record/model/report-names'
import { describeTest, withoutRepeats, type TestRun } from '../record/model/test-catalog'
import { loadBabelParser } from '../syntax/parsing/babel-parser'
import { parsePlace } from './place'
import { parseCommand, UsageError } from './usage'

interface Finding {
  tests: TestRun[]
  /** The sentence to print when no test ran the code. */
  remark?: string
  partial?: string
}

export function who(args: string[]): void {
  const { values, positionals } = parseCommand(args, {
    json: { type: 'boolean' },
    files: { type: 'boolean' },
    dir: { type: 'string' },
  })
  if (!positionals.length) throw new UsageError('who needs a place, such as src/a.ts:12.')
  if (values.json && values.files) throw new UsageError('Choose either --json or --files.')

  const known = new Map<string, TestsData>()
  const read = (path: string): TestsData => getOrCreate(known, path, () => readTestsData(path))
  function dataFor(source: string): TestsData {
    const paths = findData(values.dir, source)
    const measures = ({ root, data }: TestsData): boolean =>
      Object.keys(data.files).some(name => isInside(source, resolve(root, name)))
    return read(paths.find(path => paths.length > 1 && measures(read(path))) ?? paths[0]!)
  }
  const findings = [...new Set(positionals)].map(place => (isFolder(place) ? lookUpFolder : lookUp)(place, dataFor))
  const tests = withoutRepeats(findings.flatMap(finding => finding.tests))

  if (values.json) console.log(JSON.stringify(tests, null, 2))
  else if (values.files)
    for (const test of filesOf(tests.filter(test => !test.playwright))) console.log(asArgument(test))
  else for (const test of tests) console.log(printable(describeTest(test)))

  const ofPlaywright = values.files ? filesOf(tests.filter(test => test.playwright)) : []
  if (ofPlaywright.length) console.error(`Playwright's tests run this too: ${printable(listed(ofPlaywright))}`)
  for (const partial of new Set(findings.flatMap(({ partial }) => partial ?? [])))
    console.error(`The data is partial, as ${printable(partial)}. Other tests may run this too.`)
  // With `--json` or `--files` a program reads standard output, so remarks go to standard error.
  const say = values.json || values.files ? console.error : console.log
  for (const { remark } of findings) if (remark) say(remark)
}

const filesOf = (tests: TestRun[]): string[] => [...new Set(tests.map(({ file }) => file))]

/** Keeps Vitest from taking a path for a flag, and a CI runner from taking it for a command. */
const asArgument = (path: string): string => (/^[-:#\s]/.test(path) ? `./${path}` : path)

const isFolder = (place: string): boolean => quietly(() => statSync(place).isDirectory()) ?? false

function lookUpFolder(place: string, dataFor: (source: string) => TestsData): Finding {
  const folder = realPath(resolve(place))
  const { root, data } = dataFor(folder)
  const files = Object.keys(data.files)
    .map(name => resolve(root, name))
    .filter(path => isInside(folder, path))
  const tests = files.flatMap(path => lookUp(relative('', path), () => ({ root, data })).tests)
  const none =
    files.length && !data.partial ? `No test ran this: ${place}.` : `Not known: this run has no test for ${place}.`
  return { tests, partial: data.partial, remark: tests.length ? undefined : none }
}

function lookUp(place: string, dataFor: (source: string) => TestsData): Finding {
  const { file, lines } = parsePlace(place)
  const path = realPath(resolve(file))
  const { root, data } = dataFor(path)
  const { partial } = data
  const name = relativePath(root, path)
  if (!Object.hasOwn(data.files, name)) {
    if (!existsSync(path)) throw new UserError(`${file} does not exist.`)
    const remark = partial
      ? `Not known: ${file} was not measured in this partial run.`
      : `No code here: ${file} was not measured. It has no statements, did not compile, or is not included.`
    return { tests: [], remark, partial }
  }
  const entry = data.files[name]!
  if (entry.hash !== sourceDigest(path))
    throw new UserError(
      `${file} has changed since the run, so its line numbers may have moved. Run the tests with coverage again.`,
    )
  const answer = whoRan(data, entry, path, lines, loadBabelParser())
  const { tests } = answer
  return { tests, partial, remark: tests.length ? undefined : whyNone(answer, place, partial !== undefined) }
}

function whyNone({ hasCode, ranElsewhere, isUnmeasured }: Answer, place: string, isPartial: boolean): string {
  if (!hasCode) return `No code here: ${place} holds no statement.`
  const merged = ranElsewhere ? ' It is covered by merged data, which names no tests.' : ''
  if (isPartial) return `Not known: the tests of this partial run did not reach ${place}.${merged}`
  if (isUnmeasured && !ranElsewhere) return `Not known: the compiled code has no counter for ${place}.`
  return `No test ran this: ${place}.${merged}`
}

/** Finds the `tests.json` files in the folders above `source`. */
function findData(given: string | undefined, source: string): string[] {
  const named = given?.endsWith('.json') ? resolve(given) : resolve(given ?? 'coverage', DATA_FILES.tests)
  const directories = (given === undefined ? rootsToSearch(source, [DATA_FILES.tests]) : [])
    .filter(isFolder)
    .flatMap(root => reportsDirectoriesIn(root, [DATA_FILES.tests], lastReportsDirectory(root)))
  if (directories.length) return directories.map(directory => join(directory, DATA_FILES.tests))
  if (existsSync(named)) return [named]
  throw new UserError(
    `No data: turn on perTest. ${relative('', named)} does not exist. ` +
      'Run "vitest run --coverage --coverage.istanbul.perTest", or name the reports directory with --dir.',
  )
}
