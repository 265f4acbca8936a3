import { existsSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import type { TestRun } from '../model/test-catalog'
import { TESTS_FILE, type TestsFile } from '../model/tests-file'
import { whoRan, type Answer } from '../model/who-ran'
import { UserError } from '../support/errors'
import { realPath, relativePath, sourceDigest } from '../support/files'
import { isRecord, readJson } from '../support/json'
import { printable } from '../support/text'
import { loadBabelParser } from '../syntax/babel-parser'
import { parseCommand, UsageError } from './usage'

const RECORD_AGAIN = 'Run the tests with coverage.istanbul.perTest again.'

export function who(args: string[]): void {
  const { values, positionals } = parseCommand(args, {
    json: { type: 'boolean' },
    files: { type: 'boolean' },
    dir: { type: 'string' },
  })
  if (positionals.length !== 1) throw new UsageError('who takes one place, such as src/a.ts:12.')
  if (values.json && values.files) throw new UsageError('Choose either --json or --files.')
  const place = positionals[0]!
  const { file, lines } = parsePlace(place)
  const path = realPath(resolve(file))

  const dataPath = findData(values.dir, path)
  const data = readTestsFile(dataPath)
  const root = realPath(resolve(dirname(dataPath), data.root))
  const entry = Object.hasOwn(data.files, relativePath(root, path)) ? data.files[relativePath(root, path)] : undefined
  if (!entry && !existsSync(path)) throw new UserError(`${file} does not exist.`)
  if (entry && entry.hash !== sourceDigest(path))
    throw new UserError(
      `${file} has changed since the run, so its line numbers may have moved. Run the tests with coverage again.`,
    )

  const answer = entry && whoRan(data, entry, path, lines, loadBabelParser())
  const tests = answer?.tests ?? []
  if (values.json) console.log(JSON.stringify(tests, null, 2))
  else if (values.files) for (const test of new Set(tests.map(test => test.file))) console.log(test)
  else for (const test of tests) console.log(describe(test))
  if (data.partial) console.error(`The data is partial, as ${printable(data.partial)}. Other tests may run this too.`)
  if (tests.length) return

  // Standard output stays fit for a program when one is reading it.
  const say = values.json || values.files ? console.error : console.log
  if (answer) say(whyNone(answer, place, data.partial !== undefined))
  else if (data.partial) say(`Not known: ${file} was not measured in this partial run.`)
  else say(`No code here: ${file} was not measured. It has no statements, or the coverage options leave it out.`)
}

function whyNone({ hasCode, ranElsewhere, isUnmeasured }: Answer, place: string, isPartial: boolean): string {
  if (!hasCode) return `No code here: ${place} holds no statement.`
  const merged = ranElsewhere ? ' It is covered by merged data, which names no tests.' : ''
  if (isPartial) return `Not known: the tests of this partial run did not reach ${place}.${merged}`
  if (isUnmeasured && !ranElsewhere) return `Not known: the compiled code has no counter for ${place}.`
  return `No test ran this: ${place}.${merged}`
}

function parsePlace(place: string): { file: string; lines: [number, number] } {
  const match = existsSync(place) ? null : /^(.+?):(\d+)(?:-(\d+)|:\d+)?$/s.exec(place)
  if (!match) {
    if (!existsSync(place) && existsSync(place.replace(/:[^:]*$/, '')))
      throw new UsageError(`${place} must end in a line or a range, such as :12 or :12-20.`)
    return { file: place, lines: [1, Infinity] }
  }
  const lines: [number, number] = [Number(match[2]), Number(match[3] ?? match[2])]
  if (lines[0] < 1 || lines[1] < lines[0])
    throw new UsageError(`Lines count from 1 and a range runs forwards, which ${place} does not.`)
  return { file: match[1]!, lines }
}

function findData(given: string | undefined, source: string): string {
  const named = given?.endsWith('.json') ? resolve(given) : resolve(given ?? 'coverage', TESTS_FILE)
  const above = given === undefined ? foldersAbove(source).map(folder => join(folder, 'coverage', TESTS_FILE)) : []
  const found = [...above, named].find(existsSync)
  if (found) return found
  throw new UserError(
    `No data: turn on perTest. ${relative('', named)} does not exist. ` +
      'Run "vitest run --coverage --coverage.istanbul.perTest", or name the reports directory with --dir.',
  )
}

function foldersAbove(path: string): string[] {
  const folder = dirname(path)
  return folder === dirname(folder) ? [] : [folder, ...foldersAbove(folder)]
}

function readTestsFile(path: string): TestsFile {
  const name = relative('', path)
  const data = readJson(path, name, 'a record of tests', RECORD_AGAIN)
  if (isRecord(data) && typeof data.version === 'number' && data.version > 1)
    throw new UserError(`${name} has format version ${data.version}. Update vitest-istanbul to read it.`)
  const isWhole =
    isRecord(data) &&
    data.version === 1 &&
    typeof data.root === 'string' &&
    Array.isArray(data.tests) &&
    Array.isArray(data.sets) &&
    isRecord(data.files)
  if (!isWhole) throw new UserError(`${name} is not a record of tests. ${RECORD_AGAIN}`)
  return data as unknown as TestsFile
}

function describe({ file, name, project, shared, outsideVite }: TestRun): string {
  const place = outsideVite
    ? 'in a process, thread or module outside Vite'
    : 'outside any test: imports, beforeAll or afterAll'
  const what = name === null ? ` (${place})` : ` > ${name}`
  return printable(
    `${project ? `[${project}] ` : ''}${file}${what}${shared ? ' (shared: other tests were running too)' : ''}`,
  )
}
