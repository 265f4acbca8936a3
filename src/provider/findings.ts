import { mayHaveV8Hints } from '../hints/v8-hints'
import type { BaseProvider } from '../host/base-provider'
import { findInputs } from '../merge/find-inputs'
import { reportedResults, type Outcome } from '../model/file-result'
import { hasLimits } from '../model/thresholds'
import type { Patch } from '../patch/measure'
import type { PatchOptions } from '../patch/options'
import { UserError } from '../support/errors'
import { relativePath, tryRead } from '../support/files'
import { listed, printable } from '../support/text'
import { timed } from '../support/timing'
import type { Warnings } from '../support/warnings'
import { splitOffWarning } from '../untested/split-off-code'
import type { Pipeline } from './pipeline'
import { shiftedLinesWarning } from './shifted-lines'

export interface Findings {
  outcome: Outcome
  patch?: Patch
  /** These fail the run, but only once the ordinary reports are written. */
  errors: string[]
  /** The data of `mergeWith` could not be added. */
  lacksMergedData: boolean
}

/** Adds other tools' data to a run's outcome, and measures the change. */
export async function findings({ ctx }: BaseProvider, pipeline: Pipeline, measured: Outcome): Promise<Findings> {
  const { root, shard } = ctx.config
  const { settings, selection, compiler, measurement, warnings } = pipeline
  const { parse } = compiler
  const found: Findings = { outcome: measured, errors: [], lacksMergedData: false }

  async function attempt(option: string, work: () => Promise<void>): Promise<void> {
    try {
      await timed(option, work)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      found.errors.push(`coverage.istanbul.${option}: ${error.message}`)
    }
  }

  async function mergeOthers(): Promise<void> {
    const inputOptions = {
      root,
      mappings: settings.mapPath,
      mappingOption: 'coverage.istanbul.mapPath',
      selects: selection.measures,
    }
    const { MergedInputs } = await import('../merge/merge-inputs')
    const others = await MergedInputs.read(findInputs(settings.mergeWith, root), inputOptions)
    found.outcome = await others.into(measured, { measurement, selection, parse })
    const warning = others.unmatchedWarning(root)
    if (warning) warnings.add(warning)
  }

  async function measureChange(patchOptions: PatchOptions): Promise<void> {
    if (whyEmpty && hasLimits(patchOptions.thresholds))
      throw new UserError(`The thresholds cannot be judged: ${whyEmpty}`)
    const reading = { ...compiler.options, parse }
    const { measurePatch } = await import('../patch/measure')
    found.patch = await measurePatch(root, patchOptions, { outcome: found.outcome, selection, measurement, reading })
    const { submodulesWithoutBase } = found.patch
    if (submodulesWithoutBase.length) {
      warnings.add({
        id: 'changed-file-not-measured',
        message:
          `The patch gate does not see the new commits of ${printable(listed(submodulesWithoutBase))}, since that ` +
          'submodule lacks the commit that the base has. Run "git fetch --unshallow" in it.',
      })
    }
    if (!found.patch.outside.length) return
    warnings.add({
      id: 'changed-file-not-measured',
      message:
        `The patch gate does not see the changed ${printable(listed(found.patch.outside))}, which no test loads. ` +
        'Set coverage.include, so that untested files count.',
    })
  }

  // A shard has only a part of the hits. Merging other data and judging the change wait for `--merge-reports`.
  if (settings.mergeWith.length && !shard) await attempt('mergeWith', mergeOthers)
  found.lacksMergedData = found.errors.length > 0
  const whyEmpty = reportedResults(found.outcome.files).length ? undefined : await selection.whyEmpty()
  for (const message of selection.patternFaults()) warnings.add({ id: 'surprising-pattern', message })
  if (whyEmpty) warnings.add({ id: 'include-matches-nothing', message: whyEmpty })
  for (const warning of [shiftedLinesWarning(ctx, found.outcome), splitOffWarning(root, found.outcome)])
    if (warning) warnings.add(warning)
  if (!settings.v8Hints && !settings.silence.includes('unread-v8-hints')) warnOfV8Hints(found.outcome, root, warnings)
  const { patch } = settings
  if (patch && !shard) await attempt('patch', () => measureChange(patch))
  return found
}

function warnOfV8Hints({ files }: Outcome, root: string, warnings: Warnings): void {
  const hinted = reportedResults(files).flatMap(({ data: { path } }) => {
    const text = tryRead(path) ?? ''
    return mayHaveV8Hints(text) && !/istanbul\s+ignore/.test(text) ? [relativePath(root, path)] : []
  })
  if (!hinted.length) return
  warnings.add({
    id: 'unread-v8-hints',
    message:
      `Ignore hints for the V8 provider are not read, as in ${printable(listed(hinted))}. ` +
      'Set coverage.istanbul.v8Hints, or write them as "istanbul ignore".',
  })
}
