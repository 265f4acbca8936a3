import colors from 'tinyrainbow'
import { isCompared, LOST_FILE } from '../baseline/losses'
import type { Gate } from '../explorer/format'
import { applyThresholds, thresholdFailures, type ThresholdProvider } from '../gate/thresholds'
import { hasFailedTests } from '../host/test-results'
import { toCoverageMap, type Outcome } from '../model/file-result'
import { runFacts } from '../model/run-facts'
import { hasLimits } from '../model/thresholds'
import { loadIstanbulReports, loadVitestReports } from '../report/report-library'
import type { ReporterEntry } from '../report/reporter-names'
import { writeReports, type ReportJob } from '../report/write-reports'
import { forgetLastRun, saveLastRun } from '../show/last-run'
import { relativePath } from '../support/files'
import { printTimings, timed } from '../support/timing'
import type { EndBaseline } from './baseline-step'
import { findings } from './findings'
import type { Pipeline } from './pipeline'

/** Ends a run: merges other tools' data, writes the reports, and then judges the gates. */
export async function conclude(
  provider: ThresholdProvider,
  pipeline: Pipeline,
  measured: Outcome,
  allTestsRun: boolean,
  endBaseline: EndBaseline | undefined,
): Promise<void> {
  const { ctx, options } = provider
  const { root } = ctx.config
  const { host, settings, compiler } = pipeline
  const { reportsDirectory: directory, skipFull, watermarks, thresholds } = options
  const { outcome, patch, errors, lacksMergedData } = await findings(provider, pipeline, measured)

  const uncompiled = outcome.uncompiled.map(file => relativePath(root, file)).join(', ')
  const unknownTotal =
    uncompiled && `the total is unknown, because ${uncompiled} did not compile to code that can be measured.`
  const problems = [...errors, unknownTotal].filter(Boolean)
  const failures = [...errors]
  if (unknownTotal && hasLimits(thresholds))
    failures.push(`Coverage thresholds cannot be judged: ${unknownTotal} Fix or exclude that.`)
  const judgedPatch = patch && (await import('../patch/reports')).reportOn(patch)
  if (judgedPatch) failures.push(...judgedPatch.failures)

  const coverageMap = toCoverageMap(outcome.files)
  const print = (line: string): void => ctx.logger.log(line)
  const run = runFacts({ root, outcome, rules: compiler.options, wasEdited: pipeline.registry.wasEdited })
  const baseline = endBaseline && (await timed('baseline', () => endBaseline({ ...run, lacksMergedData })))
  if (baseline) failures.push(...baseline.failures)
  const dataFiles: ReportJob['dataFiles'] = {}
  if (baseline) dataFiles[LOST_FILE] = baseline.json
  if (settings.patch) dataFiles['patch.json'] = judgedPatch?.json
  if (settings.perTest || outcome.catalog) {
    const [{ TESTS_FILE }, { testsJson }] = await Promise.all([
      import('../per-test/tests-file'),
      import('../per-test/write-tests-file'),
    ])
    dataFiles[TESTS_FILE] = timed('perTest', () => testsJson(run, directory))
  }

  if (provider.hasTerminalReporter(options.reporter)) {
    print(colors.blue(' % ') + colors.dim('Coverage report from ') + colors.yellow('istanbul'))
  }
  const reporters = options.reporter as ReporterEntry[]
  const library = host.hasOwnReportLibrary ? await loadVitestReports(import.meta.url) : loadIstanbulReports()
  const judge = (): Gate => ({
    isSet:
      hasLimits(thresholds) ||
      hasLimits(settings.patch?.thresholds) ||
      (isCompared(baseline?.losses) && baseline.losses.maxLost !== undefined),
    failures: [...thresholdFailures(provider, coverageMap), ...failures],
    hasFailedTests: hasFailedTests(ctx),
    remarks: pipeline.warnings.messages,
  })
  const summary = { ...run, parse: compiler.parse, coverageMap, thresholds, patch, baseline, problems, judge }
  await writeReports({ ...summary, directory, library, skipFull, watermarks, reporters, dataFiles, print })
  if (pipeline.cache) timed('last run', () => saveLastRun(run, directory, reporters))
  else forgetLastRun(root)
  if (judgedPatch) print(judgedPatch.text)
  else if (settings.patch && ctx.config.shard)
    print('Patch coverage is measured when the shards are merged with --merge-reports.')
  if (baseline) print(baseline.text)

  if (thresholds) await applyThresholds(provider, coverageMap, allTestsRun && !problems.length, compiler.parse)
  for (const failure of failures) ctx.logger.error(`ERROR: ${failure}`)
  if (failures.length) process.exitCode = 1
  printTimings()
}
