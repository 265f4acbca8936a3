import { existsSync } from 'node:fs'
import { join, relative } from 'node:path'
import * as v from 'valibot'
import { UserError } from '../../platform/support/errors'
import { isRecord } from '../../platform/support/json'
import { readJson } from '../../platform/support/read-json'
import { optionalText } from '../../record/formats/shapes'
import { CHECK_STATUSES, type RunVerdict } from '../../record/model/check'
import { DATA_FILES } from '../../record/model/report-names'
import { CHECKS_VERSION } from './checks-file'

const REMEDY = 'Run the tests with coverage again, or delete it.'

const status = v.picklist(CHECK_STATUSES)
const check = v.object({
  name: v.string(),
  title: v.string(),
  status,
  figures: v.array(v.object({ name: v.string(), limit: v.number(), demand: v.string(), status })),
  findings: v.array(v.object({ message: v.string(), places: v.array(v.object({ file: v.string() })) })),
  remedy: optionalText,
})
const shape = v.object({
  status: v.picklist(['passed', 'failed']),
  summary: v.string(),
  partial: optionalText,
  checks: v.array(check),
})

/** Returns the verdict in a reports directory, if there is one. */
export function readChecks(directory: string): RunVerdict | undefined {
  const path = join(directory, DATA_FILES.checks)
  if (!existsSync(path)) return undefined
  const name = relative('', path)
  const stored = readJson(path, name, 'a list of checks', REMEDY)
  const { version, ...verdict } = isRecord(stored) ? stored : { version: undefined }
  if (Number(version) > CHECKS_VERSION)
    throw new UserError(`${name} has format version ${Number(version)}. Update vitest-istanbul to read it.`)
  if (!v.is(shape, verdict)) throw new UserError(`${name} is damaged. ${REMEDY}`)
  return verdict
}
