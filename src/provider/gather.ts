// Completes a run with all that the judge needs. Whatever reads the disk or git for a gate is called from here.
import { resolve } from 'node:path'
import type { BaselineResult } from '../judge/baseline/losses'
import type { Evidence } from '../judge/checks/gate'
import type { Patch, PatchSources } from '../judge/patch/measure'
import type { PatchOptions } from '../judge/patch/options'
import { findInputs } from '../measure/merge/find-inputs'
import type { Checkout } from '../platform/git/checkout'
import { UserError } from '../platform/support/errors'
import { slash, sourceDigest } from '../platform/support/files'
import { timed } from '../platform/support/timing'
import type { BaseProvider } from '../platform/vitest/base-provider'
import { withoutStaleResults } from '../record/formats/stale-results'
import { reportedResults } from '../record/model/file-result'
import type { PackagesOfRun } from '../record/model/packages'
import { filesWithGap, type Run } from '../record/model/run'
import { hasLimits } from '../record/model/thresholds'
import type { Pipeline } from './pipeline'
import { warnOfChange, warnOfChangedTexts, warnOfResults } from './run-warnings'

export interface Gathered extends Evidence {
  patch?: Patch
  baseline?: BaselineResult
  packages?: PackagesOfRun
}

export type EndBaseline = (run: Run, checkout: Checkout) => Promise<BaselineResult>

export async function gather(
  { ctx }: BaseProvider,
  pipeline: Pipeline,
  measured: Run,
  endBaseline?: EndBaseline,
  ofRecords?: PackagesOfRun,
): Promise<Gathered> {
  const { settings, selection, warnings } = pipeline
  let run = await withPresentTexts(measured, pipeline)
  // A shard has only a part of the hits. Other data and the change wait for the run that merges the shards.
  if (!run.shard) run = await withOtherData(run, pipeline)
  for (const [path, result] of run.files) result.hash ??= sourceDigest(path)

  const whyEmpty = reportedResults(run.files).length ? undefined : await selection.whyEmpty()
  warnOfResults(ctx, run, pipeline, whyEmpty)
  const hasProjects = !run.shard && ctx.projects.some(({ config }) => config.root !== run.root)
  const packages =
    ofRecords ??
    (hasProjects ? await (await import('../measure/workspace/packages-of-run')).packagesOfOneRun(run) : undefined)
  if (!settings.patch && !endBaseline) return { run, packages }
  const checkout = new (await import('../platform/git/checkout')).Checkout(run.root, settings.patch?.base)
  const options = run.shard ? undefined : settings.patch
  const change =
    options && (await attempt('patch', () => measureChange({ run, checkout, packages }, options, pipeline, whyEmpty)))
  const patch = change && 'error' in change ? undefined : change
  if (patch) warnOfChange(patch, warnings)
  const baseline = endBaseline && (await timed('baseline', () => endBaseline(run, checkout)))
  return { run, change, patch, baseline, packages, losses: baseline?.losses }
}

/** A fault in the input of an option fails the run, but only once the reports are written. */
async function attempt<T>(option: string, work: () => Promise<T>): Promise<T | { error: string }> {
  try {
    return await timed(option, work)
  } catch (error) {
    if (error instanceof UserError) return { error: `coverage.istanbul.${option}: ${error.message}` }
    throw error
  }
}

/** Counts a file as untested if no test ran the text that it has now. */
async function withPresentTexts(measured: Run, { measurement, warnings }: Pipeline): Promise<Run> {
  const fitting = withoutStaleResults(measured)
  warnOfChangedTexts(
    measured.root,
    [...measured.files.keys()].filter(file => !fitting.files.has(file)),
    warnings,
  )
  const changed = filesWithGap(fitting, 'changed').filter(file => !fitting.files.has(file))
  if (!changed.length) return fitting
  const run = await measurement.including(fitting, changed)
  for (const file of changed) if (run.files.has(file)) run.files.get(file)!.hash = ''
  return run
}

/** Adds the data of `mergeWith`, less the entries that a record has had added already. */
async function withOtherData(
  given: Run,
  { settings, selection, measurement, compiler, warnings }: Pipeline,
): Promise<Run> {
  const { root } = given
  const keyOf = (pattern: string): string => slash(resolve(root, pattern))
  const patterns = settings.mergeWith.filter(pattern => !given.merged.includes(keyOf(pattern)))
  if (!patterns.length) return given
  const run = { ...given, gaps: given.gaps.filter(({ kind }) => kind !== 'merged-data') }
  const merged = await attempt('mergeWith', async () => {
    const { MergedInputs } = await import('../measure/merge/merge-inputs')
    const mapping = { mappings: settings.mapPath, mappingOption: 'coverage.istanbul.mapPath' }
    const others = await MergedInputs.read(findInputs(patterns, root), {
      root,
      ...mapping,
      selects: selection.measures,
    })
    const withOthers = await others.into(run, { measurement, selection, parse: compiler.parse })
    for (const warning of others.warnings(root)) warnings.add(warning)
    return { ...withOthers, merged: [...run.merged, ...patterns.map(keyOf)] }
  })
  return 'error' in merged ? { ...run, gaps: [...run.gaps, { kind: 'merged-data', ...merged }] } : merged
}

async function measureChange(
  sources: Pick<PatchSources, 'run' | 'checkout' | 'packages'>,
  options: PatchOptions,
  pipeline: Pipeline,
  whyEmpty?: string,
): Promise<Patch> {
  const { selection, measurement, compiler } = pipeline
  if (whyEmpty && hasLimits(options.thresholds)) throw new UserError(`The thresholds cannot be judged: ${whyEmpty}`)
  const { measurePatch } = await import('../judge/patch/measure')
  return measurePatch(options, {
    ...sources,
    selection,
    measurement,
    reading: { ...sources.run.rules, parse: compiler.parse },
  })
}
