// The shapes of stored data. Whatever is read from a disk is held against one of them before it is used.
import * as v from 'valibot'
import type { FileResult } from '../model/file-result'
import type { TestRun } from '../model/test-catalog'
import { usagesIn, type FileEntry, type StoredFile } from './file-entry'
import { isRangeOrNowhere, shapeProblem } from './istanbul-shape'

export const texts = v.array(v.string())
export const optionalText = v.optional(v.string())
export const optionalFlag = v.optional(v.boolean())
export const ratioShape = v.object({ covered: v.number(), total: v.number() })

/** These lists are most of the data, so they get no schema for each number. */
const numbers = (isRightLength: (length: number) => boolean = () => true) =>
  v.custom<number[]>(list => Array.isArray(list) && isRightLength(list.length) && list.every(Number.isFinite))
const [range, usage] = [numbers(length => length === 4), numbers(length => length === 2)]

export const testsShape = v.array(v.object({ file: v.string(), name: v.nullable(v.string()), project: optionalText }))
export const setsShape = v.array(numbers())

export const rulesShape = {
  ignoreClassMethods: v.optional(texts),
  v8Hints: v.optional(v.picklist(['lines', 'nodes', 'nodes-and-counts'])),
}

export const wholeRulesShape = v.object({ ...rulesShape, ignoreClassMethods: texts })

const byKind = v.object({ statements: numbers(), functions: numbers(), branches: numbers() })
const links = { before: byKind, replaced: byKind, wrongPlaces: optionalText, folded: v.optional(numbers()) }

const items = {
  statements: numbers(length => length % 5 === 0),
  unattributed: v.optional(numbers()),
  hits: v.optional(numbers()),
  functions: v.optional(v.array(v.tuple([range, range, usage]))),
  names: v.optional(texts),
  branches: v.optional(v.array(v.tuple([v.string(), range, v.array(v.tuple([range, usage]))]))),
}
const entry = {
  ...items,
  hash: optionalText,
  rules: v.optional(wholeRulesShape),
  unreported: v.optional(v.object({ ...links, items: v.object(items) })),
}
const rowless = v.optional(v.picklist(['no-code', 'no-items', 'unchanged']))

export const entriesShape = v.record(v.string(), v.object(entry))
const storedFileShape = v.object({ ...entry, rowless, sets: setsShape })

/** Whether each index in the entries leads to a set, and each one in the sets to a test. */
export function indexesFit(entries: FileEntry[], sets: number[][], tests: TestRun[] = []): boolean {
  const isIndex = (index: number, list: unknown[]): boolean => Number.isInteger(index) && index in list
  const isSet = (steps: number[]): boolean =>
    steps.every(step => isIndex(step, tests)) && steps.reduce((sum, step) => sum + step, 0) < (tests.length || 1)
  const isWhole = (one: FileEntry): boolean =>
    (!one.hits || one.hits.length * 5 === one.statements.length) && usagesIn(one).every(([set]) => isIndex(set, sets))
  return sets.every(isSet) && entries.every(isWhole)
}

export function isStoredFile(value: unknown, tests: TestRun[] | undefined): value is StoredFile {
  const file = value as StoredFile
  return v.is(storedFileShape, value) && hasAllParts(file) && indexesFit([file], file.sets, tests)
}

/** Only the first `tests.json` files may lack these parts. */
export const hasAllParts = ({ hits, functions, branches, unreported }: FileEntry): boolean =>
  !!hits && !!functions && !!branches && (!unreported || hasAllParts(unreported.items))

const unreportedData = v.custom(data => !shapeProblem(data, isRangeOrNowhere))
const testsByKey = v.optional(v.record(v.string(), numbers()))
const besideData = {
  hash: optionalText,
  rowless,
  tests: testsByKey,
  unreported: v.optional(v.object({ ...links, data: unreportedData, tests: testsByKey })),
}
const resultShape = v.object({ ...besideData, data: v.object({ path: v.string() }) })

/** For results that are stored as Istanbul data, as in older blobs and in the data of an app. */
export const isFileResult = (value: unknown): value is FileResult =>
  v.is(resultShape, value) && !shapeProblem(value.data)
