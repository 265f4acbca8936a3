import { existsSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import * as v from 'valibot'
import { type Compared } from '../../judge/baseline/losses'
import { UserError } from '../../platform/support/errors'
import { isRecord } from '../../platform/support/json'
import { readJson } from '../../platform/support/read-json'
import { ratioShape, testsShape, texts } from '../../record/formats/shapes'
import { KINDS, type Figures } from '../../record/model/figures'
import { DATA_FILES } from '../../record/model/report-names'
import { LOST_VERSION, type LostFile } from './lost-file'

const REMEDY = 'Run the tests with coverage again, or delete it.'

const losses = v.array(
  v.object({
    ...v.entriesFromList(['file', 'description', 'excerpt'], v.string()),
    lines: v.array(v.number()),
    tests: v.optional(testsShape),
  }),
)
const shape = v.object({
  ...v.entriesFromList(['root', 'commit', 'base', 'mergeBase'], v.string()),
  totals: v.object(v.entriesFromList(KINDS, v.object({ before: ratioShape, now: ratioShape }))),
  ...v.entriesFromList(['lost', 'unsteady', 'leftReport'], losses),
  ...v.entriesFromList(['unfollowed', 'notInBaseline'], texts),
  inherited: v.optional(losses),
  ...v.entriesFromList(['notInRun', 'tooLarge', 'newOnBase'], v.optional(texts)),
})

/** The first files of this version do not have these. */
const LATER_LISTS = { inherited: [], notInRun: [], tooLarge: [], newOnBase: [] }

/** Reads the comparison in a reports directory. One with other totals is of an earlier run, and is passed over. */
export function readLostFile(
  directory: string,
  totalsOfRun: () => Figures,
): { root: string; compared: Compared } | undefined {
  const path = join(directory, DATA_FILES.lost)
  if (!existsSync(path)) return undefined
  const name = relative('', path)
  const stored = readJson(path, name, 'a list of losses', REMEDY)
  if (isRecord(stored) && (Number(stored.version) > LOST_VERSION || 'notCompared' in stored)) return undefined
  if (!v.is(shape, stored)) throw new UserError(`${name} is damaged. ${REMEDY}`)
  const { version: _, root, ...compared } = { ...LATER_LISTS, ...stored } as unknown as LostFile & Compared
  const totals = totalsOfRun()
  const isOfRun = KINDS.every(kind => isDeepStrictEqual(compared.totals[kind].now, totals[kind]))
  return isOfRun ? { root: resolve(directory, root), compared } : undefined
}
