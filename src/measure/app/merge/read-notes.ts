import * as v from 'valibot'
import { UserError } from '../../../platform/support/errors'
import { testsShape } from '../../../record/formats/shapes'
import { APP_NOTES_VERSION, type AppEntry, type AppNotes } from '../app-data'

const notesShape = v.array(
  v.object({ version: v.number(), catalog: v.optional(testsShape), losses: v.optional(v.array(v.string())) }),
)

export const damagedAppData = (name: string): UserError =>
  new UserError(`${name} is damaged: its key vitestIstanbulApp has the wrong shape. Produce it again.`)

/** Returns what a file says of itself as a whole. It throws for a damaged file, and for one of a later release. */
export function notesOfFile(entries: AppEntry[], name: string): Pick<AppNotes, 'catalog' | 'losses'> {
  const notes = entries.flatMap(({ vitestIstanbulApp }) => (vitestIstanbulApp ? [vitestIstanbulApp] : []))
  const later = notes.find(({ version }) => version > APP_NOTES_VERSION)
  if (later) throw new UserError(`${name} has format version ${later.version}. Update vitest-istanbul to read it.`)
  if (!v.is(notesShape, notes as unknown)) throw damagedAppData(name)
  return notes.find(({ catalog }) => catalog) ?? {}
}
