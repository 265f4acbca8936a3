// Reads what the reporter put in the page.
import { fromSteps } from '../../../record/formats/test-sets'
import type { RunVerdict } from '../../../record/model/check'
import type { MutationSummary } from '../../../record/model/mutation-summary'
import type { TestRun } from '../../../record/model/test-catalog'
import { PARTS, type Overview, type StoredTests } from '../format'

const textOf = (id: string): string => document.getElementById(id)!.textContent

export const overview = JSON.parse(textOf(PARTS.overview)) as Overview

export const verdict = JSON.parse(textOf(PARTS.verdict)) as RunVerdict

export const mutation = JSON.parse(textOf(PARTS.mutation)) as MutationSummary | null

export const hasChangeView = overview.change !== undefined || overview.losses !== undefined

export const filesByPath = new Map(overview.files.map(file => [file.path, file]))

export const changedFiles = new Map(overview.change?.files.map(file => [file.index, file]))

export async function unpack<T>(id: string): Promise<T> {
  const bytes = Uint8Array.from(atob(textOf(id)), character => character.charCodeAt(0))
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate-raw'))
  return (await new Response(stream).json()) as T
}

export interface Test extends TestRun {
  index: number
  /** The indexes of the files of which the test ran some code. */
  files: number[]
}

let tests: Promise<Test[]> | undefined

export const loadTests = (): Promise<Test[]> => (tests ??= overview.hasTests ? readTests() : Promise.resolve([]))

async function readTests(): Promise<Test[]> {
  const stored = await unpack<StoredTests>(PARTS.tests)
  const all = stored.tests.map((test, index): Test => ({ ...test, index, files: [] }))
  stored.byFile.forEach((steps, file) => fromSteps(steps).forEach(test => all[test]!.files.push(file)))
  return all
}
