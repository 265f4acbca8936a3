import * as v from 'valibot'
import { KINDS } from '../model/figures'
import type { RecordOrigin } from './format'
import { optionalFlag, optionalText, testsShape, texts, wholeRulesShape } from './shapes'

const inProject = { project: v.string(), file: v.string() }
const limitsByKind = v.record(v.picklist(KINDS), v.number())
const optionalNumber = v.optional(v.number())
const limitsShape = v.object({
  thresholds: v.array(
    v.object({
      glob: optionalText,
      perFile: v.union([v.boolean(), v.literal('besides')]),
      limits: limitsByKind,
      unread: texts,
    }),
  ),
  patch: v.optional(v.object({ thresholds: limitsByKind, tolerate: optionalNumber })),
  baseline: v.optional(v.object({ maxLost: optionalNumber, maxDrop: optionalNumber })),
})
const withHash = { file: v.string(), hash: optionalText }
export const originShape = {
  testSources: v.array(v.object(withHash)),
  passedOver: texts,
  remapped: texts,
  config: optionalText,
  limits: v.optional(limitsShape),
  used: v.optional(
    v.array(v.object({ ...withHash, usedAs: v.optional(v.picklist(['entries', 'contents', 'command', 'manifest'])) })),
  ),
  startsProcess: optionalFlag,
  installed: v.optional(v.object({ names: texts, versions: texts })),
  leftOut: v.optional(texts),
  unloaded: v.optional(texts),
} satisfies Record<keyof RecordOrigin, unknown>
const runShape = {
  id: v.string(),
  root: v.string(),
  gaps: v.array(
    v.union([
      v.object({ kind: v.picklist(['does-not-compile', 'changed', 'inexact']), file: v.string() }),
      v.object({ kind: v.literal('merged-data'), error: v.string() }),
    ]),
  ),
  uncountedParts: v.optional(texts),
  rules: wholeRulesShape,
  countedWith: v.record(v.string(), v.string()),
  tests: v.optional(testsShape),
  testsEnd: v.object({ hasPassed: v.boolean(), failedFiles: texts, unhandledErrors: v.number() }),
  testFiles: v.array(v.object({ ...inProject, hasRun: v.boolean() })),
  testStates: v.array(v.object({ ...inProject, tests: v.array(v.tuple([v.string(), v.boolean()])) })),
  filter: optionalText,
  projects: v.optional(texts),
  isNarrowed: optionalFlag,
  shard: v.optional(v.object({ index: v.number(), count: v.number() })),
  merged: texts,
  sharedSources: v.optional(texts),
}

export const headShape = v.object({ ...runShape, ...originShape })
