import * as v from 'valibot'
import { UserError } from '../../../platform/support/errors'
import { testsShape } from '../../../record/formats/shapes'
import type { TestRun } from '../../../record/model/test-catalog'
import { APP_NOTES_VERSION, type AppEntry } from '../app-data'

const notesShape = v.array(v.object({ version: v.number(), catalog: v.optional(testsShape) }))

export const damagedAppData = (name: string): UserError =>
  new UserError(`${name} is damaged: its key vitestIstanbulApp has the wrong shape. Produce it again.`)

/** Returns the tests that a file's numbers stand for. It throws for a damaged file, and for one of a later release. */
export function browserTestsIn(entries: AppEntry[], name: string): TestRun[] {
  const notes = entries.flatMap(({ vitestIstanbulApp }) => (vitestIstanbulApp ? [vitestIstanbulApp] : []))
  const later = notes.find(({ version }) => version > APP_NOTES_VERSION)
  if (later) throw new UserError(`${name} has format version ${later.version}. Update vitest-istanbul to read it.`)
  if (!v.is(notesShape, notes as unknown)) throw damagedAppData(name)
  return notes.find(({ catalog }) => catalog)?.catalog ?? []
}
