import colors from 'tinyrainbow'
import { patchFailures } from '../gate/patch-gate'
import { applyThresholds, hasLimits, type ThresholdProvider } from '../gate/thresholds'
import { findInputs } from '../merge/find-inputs'
import { foldIntoRun, mergeInputs } from '../merge/merge-inputs'
import { toCoverageMap, type Outcome } from '../model/outcome'
import { TESTS_FILE } from '../model/tests-file'
import { measurePatch } from '../patch/measure'
import { patchJson, patchText } from '../report/patch-reports'
import type { ReporterEntry } from '../report/reporter-names'
import { testsJson } from '../report/tests-json'
import { writeReports } from '../report/write-reports'
import { UserError } from '../support/errors'
import { relativePath } from '../support/files'
import { printTimings, timed } from '../support/timing'
import type { Pipeline } from './pipeline'

/** What happens after tests have run: other tools' data, then reports, then gates. */
export async function conclude(
  provider: ThresholdProvider,
  pipeline: Pipeline,
  measured: Outcome,
  allTestsRun: boolean,
): Promise<void> {
  const { ctx, options } = provider
  const { root, shard } = ctx.config
  const { settings, selection, compiler, measurement } = pipeline
  const { reportsDirectory: directory, skipFull, watermarks, thresholds } = options

  // These fail the run, but only once the ordinary reports are written.
  const errors: string[] = []
  async function attempt<T>(option: string, work: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await timed(option, work)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      errors.push(`coverage.istanbul.${option}: ${error.message}`)
    }
  }

  // A shard knows only part of the truth: merging and judging the change wait for `--merge-reports`.
  const inputOptions = {
    root,
    mappings: settings.mapPath,
    mappingOption: 'coverage.istanbul.mapPath',
    selects: selection.includes,
  }
  const others =
    settings.mergeWith.length && !shard
      ? await attempt('mergeWith', () => mergeInputs(findInputs(settings.mergeWith, root), inputOptions))
      : undefined
  const outcome = others ? await foldIntoRun(measured, others, measurement) : measured
  const patchOptions = shard ? undefined : settings.patch
  const sources = { outcome, parse: compiler.parse, measurement }
  const patch =
    patchOptions &&
    (await attempt('patch', async () =>
      measurePatch(root, patchOptions, { ...sources, selected: await selection.listAll() }),
    ))

  const uncompiled = outcome.uncompiled.map(file => relativePath(root, file)).join(', ')
  const unknownTotal = uncompiled ? [`the total is unknown, because ${uncompiled} did not compile.`] : []
  const problems = [...errors, ...unknownTotal]
  const coverageMap = toCoverageMap(outcome.files)
  const print = (line: string): void => ctx.logger.log(line)
  const dataFiles = {
    ...(settings.patch && { 'patch.json': patch && patchJson(patch) }),
    ...((settings.perTest || outcome.catalog) && {
      [TESTS_FILE]: timed('perTest', () => testsJson(root, directory, outcome)),
    }),
  }

  if (!outcome.files.size && allTestsRun) await warnOfEmptyInclude(provider, pipeline)
  if (provider.hasTerminalReporter(options.reporter))
    print(colors.blue(' % ') + colors.dim('Coverage report from ') + colors.yellow('istanbul'))
  const reporters = options.reporter as ReporterEntry[]
  await writeReports({
    root,
    directory,
    skipFull,
    watermarks,
    reporters,
    coverageMap,
    thresholds,
    patch,
    problems,
    dataFiles,
    print,
  })
  if (patch) print(patchText(patch))
  else if (settings.patch && shard) print('Patch coverage is measured when the shards are merged with --merge-reports.')

  if (thresholds) await applyThresholds(provider, coverageMap, allTestsRun && !problems.length, compiler.parse)
  const failures = [
    ...errors.map(message => `ERROR: ${message}`),
    ...(hasLimits(thresholds)
      ? unknownTotal.map(reason => `ERROR: Coverage thresholds cannot be judged: ${reason} Fix or exclude that.`)
      : []),
    ...(patch ? patchFailures(patch) : []),
  ]
  for (const failure of failures) ctx.logger.error(failure)
  if (failures.length) process.exitCode = 1
  printTimings()
}

async function warnOfEmptyInclude(
  { ctx, options }: ThresholdProvider,
  { selection, warnings }: Pipeline,
): Promise<void> {
  if (!options.include || options.changed || ctx.config.changed || (await selection.listAll()).length) return
  warnings.add({
    id: 'include-matches-nothing',
    message:
      `coverage.include ${JSON.stringify(options.include)} matches no file that coverage.exclude leaves. ` +
      `Patterns are relative to ${ctx.config.root}.`,
  })
}
