import picomatch from 'picomatch'
import { getOrCreate } from '../../platform/support/collections'
import { relativePath } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import type { CheckFinding, JudgedFigure } from '../../record/model/check'
import { figuresOf, sumFigures, type Figures, type Kind } from '../../record/model/figures'
import { reportedResults } from '../../record/model/file-result'
import { missedOf, percentOf, type Ratio } from '../../record/model/ratio'
import { whyPartial, type Run } from '../../record/model/run'
import type { ThresholdSet } from '../../record/model/thresholds'
import { failedWith, finding, inFiles, rulingOn, type Gate, type Ruling } from './gate'

/** The order in which Vitest prints its errors. */
const ORDER: Kind[] = ['lines', 'functions', 'statements', 'branches']

interface RatedFile {
  path: string
  /** From the root. */
  name: string
  figures: Figures
}

/** `cwd` is the folder from which Vitest's messages name a file. */
export function thresholdGates(sets: ThresholdSet[], cwd: string): Gate[] {
  const rated = new Map<Run, RatedFile[]>()
  const rate = ({ root, files }: Run): RatedFile[] =>
    reportedResults(files).map(({ data }) => {
      return { path: data.path, name: relativePath(root, data.path), figures: figuresOf(data) }
    })
  return sets.map(set => {
    const { glob } = set
    const [name, title] =
      set.perFile === 'besides' ? ['per-file-thresholds', 'Per-file thresholds'] : ['thresholds', 'Thresholds']
    return {
      ...(glob === undefined ? { name, title } : { name: `${name}:${glob}`, title: `${title} for "${glob}"` }),
      rule: ({ run }) => {
        const files = getOrCreate(rated, run, () => rate(run))
        return ruleOn(set, run, files, cwd)
      },
    }
  })
}

function ruleOn(set: ThresholdSet, run: Run, all: RatedFile[], cwd: string): Ruling {
  const { root, gaps } = run
  const { glob, perFile, limits, unread } = set
  const matches = glob === undefined ? () => true : picomatch(glob)
  const files = all.filter(({ name }) => matches(name))
  const totals = sumFigures(files.map(({ figures }) => figures))
  const kinds = ORDER.filter(kind => limits[kind] !== undefined)
  const label = perFile === 'besides' ? 'per-file' : glob === undefined ? 'global' : `"${glob}"`

  const failures: CheckFinding[] = []
  const missed = new Set<Kind>()
  for (const file of !files.length ? [] : perFile ? files : [undefined]) {
    for (const kind of kinds) {
      const shortfall = shortfallOf(kind, (file?.figures ?? totals)[kind], limits[kind]!, label)
      if (!shortfall) continue
      missed.add(kind)
      const where = file ? ` for ${relativePath(cwd, file.path)}` : ''
      failures.push(finding(shortfall + where, inFiles(file ? [file.name] : [])))
    }
  }

  const lacking = gaps
    .flatMap(gap => ('file' in gap ? [relativePath(root, gap.file)] : []))
    .filter(name => matches(name))
  const isOverNothing = !files.length && !lacking.length
  // A part of a run may rightly have none of the files.
  if (isOverNothing && kinds.length && !run.isNarrowed && !run.shard && !run.projects && !whyPartial(run))
    return failedWith(`coverage.thresholds cannot be judged. ${whyNoFile(glob)}`)
  const doubts = [
    unread.length && finding(`Vitest does not read ${listed(unread)} as a limit here. Correct coverage.thresholds.`),
    lacking.length && finding(`The figures lack what ran in ${listed(lacking)}.`, inFiles(lacking)),
    isOverNothing && finding(whyNoFile(glob)),
  ]
  return rulingOn({
    figures: kinds.map(kind => figureOf(kind, totals[kind], limits[kind]!, Boolean(perFile), missed.has(kind))),
    failures,
    remedy: 'Test more of that code. "vitest-istanbul show" lists what never ran.',
    doubts: doubts.filter(doubt => typeof doubt === 'object'),
  })
}

const whyNoFile = (glob: string | undefined): string =>
  glob === undefined
    ? 'No file was measured. Check coverage.include and coverage.exclude.'
    : `No measured file matches "${glob}". Write it from the Vitest root, and check coverage.include.`

/** Pipelines search for these words, which are Vitest's. */
function shortfallOf(kind: Kind, ratio: Ratio, limit: number, label: string): string | undefined {
  if (limit < 0) {
    const count = missedOf(ratio)
    return count > -limit ? `Uncovered ${kind} (${count}) exceed ${label} threshold (${-limit})` : undefined
  }
  const percent = ratio.total ? percentOf(ratio) : 100
  return percent < limit ? `Coverage for ${kind} (${percent}%) does not meet ${label} threshold (${limit}%)` : undefined
}

export function figureOf(kind: Kind, ratio: Ratio, limit: number, isPerFile: boolean, isMissed: boolean): JudgedFigure {
  return {
    name: kind,
    ...ratio,
    value: limit < 0 ? missedOf(ratio) : ratio.total ? percentOf(ratio) : undefined,
    limit,
    demand: `${limit < 0 ? `at most ${-limit} uncovered` : `${limit}%`}${isPerFile ? ' in each file' : ''}`,
    status: isMissed ? 'failed' : 'passed',
  }
}
