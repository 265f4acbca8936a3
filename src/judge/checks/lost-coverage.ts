import { listed, plural, TOO_LARGE_TO_COMPARE } from '../../platform/support/text'
import type { CheckFinding, JudgedFigure } from '../../record/model/check'
import { KINDS } from '../../record/model/figures'
import { isCompared, type Compared } from '../baseline/losses'
import { finding, inFiles, notJudged, ONE_SHARD, rulingOn, type Gate, type LossLimits, type Ruling } from './gate'

export function lostCoverageGate(limits: LossLimits): Gate {
  return {
    name: 'lost-coverage',
    title: 'Lost coverage',
    rule({ run, losses }) {
      // Shards share the config of the run that merges them, so `required` must not fail one.
      if (run.shard || !losses) return notJudged(ONE_SHARD)
      if (isCompared(losses)) return ruleOn(losses, limits)
      const doubts = [finding(`The run was not compared with a baseline. ${losses.notCompared}`)]
      if (losses.lacksBase) return rulingOn({ failures: doubts })
      return rulingOn({ doubts, failures: limits.required ? doubts.map(asUnmet) : [] })
    },
  }
}

const asUnmet = ({ message, places }: CheckFinding): CheckFinding =>
  finding(`coverage.istanbul.baseline.required is set, but ${message.replace(/^The /, 'the ')}`, places)

function ruleOn(compared: Compared, { maxLost, maxDrop, required }: LossLimits): Ruling {
  const { lostLines, lost, drops } = compared
  const places = lost.map(({ file, lines }) => ({ file, line: lines[0] }))
  const figures: JudgedFigure[] = []
  const excesses: CheckFinding[] = []
  function hold(figure: Omit<JudgedFigure, 'status'>, isOver: boolean, message: string): void {
    figures.push({ ...figure, status: isOver ? 'failed' : 'passed' })
    if (isOver) excesses.push(finding(message, places))
  }
  if (maxLost !== undefined) {
    const figure = {
      name: 'lost lines',
      value: lostLines,
      limit: maxLost,
      demand: `at most ${plural(maxLost, 'lost line')}`,
    }
    hold(figure, lostLines > maxLost, `Coverage was lost on ${plural(lostLines, 'line')}, and maxLost is ${maxLost}`)
  }
  for (const kind of maxDrop === undefined ? [] : KINDS) {
    // Rounded up, so that a fall past the limit never reads as the limit.
    const value = Math.ceil(Number((drops[kind] * 100).toFixed(6))) / 100
    const figure = {
      name: `drop in ${kind}`,
      value,
      limit: maxDrop!,
      demand: `${kind} fall by at most ${plural(maxDrop!, 'point')}`,
    }
    hold(
      figure,
      drops[kind] > maxDrop!,
      `The change lowers the total of ${kind} by ${plural(value, 'point')}, and maxDrop is ${maxDrop}`,
    )
  }
  const doubts = doubtsOn(compared)
  const remedy = lostLines
    ? 'Test that code again, or delete it if nothing needs it.'
    : 'Test more code, or raise maxDrop. Adding untested code and deleting tested code both lower a total.'
  return rulingOn({
    figures,
    failures: [...excesses, ...(required ? doubts.map(asUnmet) : [])],
    remedy: excesses.length ? remedy : undefined,
    doubts: compared.doubt ? [...doubts, finding(compared.doubt)] : doubts,
  })
}

function doubtsOn({ commit, unfollowed, tooLarge, newOnBase }: Compared): CheckFinding[] {
  const uncompared = (files: string[], rest: string): CheckFinding[] =>
    files.length ? [finding(`${listed(files)} could not be compared${rest}`, inFiles(files))] : []
  return [
    ...uncompared(unfollowed, `. Run "git fetch origin ${commit}" to get the baseline's commit.`),
    ...uncompared(newOnBase, ', as its code and tests are newer than the baseline. Store a run of the merge base.'),
    ...uncompared(tooLarge, `, as ${TOO_LARGE_TO_COMPARE}. If it is generated, add it to coverage.exclude.`),
  ]
}
