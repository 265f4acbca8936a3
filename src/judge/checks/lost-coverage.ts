import { listed, plural } from '../../platform/support/text'
import type { CheckFinding, JudgedFigure } from '../../record/model/check'
import { isCompared, type Compared } from '../baseline/losses'
import type { BaselineSettings } from '../baseline/options'
import { finding, inFiles, notJudged, ONE_SHARD, rulingOn, type Gate, type Ruling } from './gate'

export type LossLimits = Pick<BaselineSettings, 'maxLost' | 'required'>

export function lostCoverageGate(limits: LossLimits): Gate {
  return {
    name: 'lost-coverage',
    title: 'Lost coverage',
    rule({ run, losses }) {
      // Shards share the config of the run that merges them, so `required` must not fail one.
      if (run.shard || !losses) return notJudged(ONE_SHARD)
      if (isCompared(losses)) return ruleOn(losses, limits)
      const doubts = [finding(`The run was not compared with a baseline. ${losses.notCompared}`)]
      return rulingOn({ doubts, failures: limits.required ? doubts.map(asUnmet) : [] })
    },
  }
}

const asUnmet = ({ message, places }: CheckFinding): CheckFinding =>
  finding(`coverage.istanbul.baseline.required is set, but ${message.replace(/^The /, 'the ')}`, places)

function ruleOn({ lostLines, lost, unfollowed }: Compared, { maxLost, required }: LossLimits): Ruling {
  const isOver = lostLines > (maxLost ?? Infinity)
  const places = lost.map(({ file, lines }) => ({ file, line: lines[0] }))
  const excess = finding(`Coverage was lost on ${plural(lostLines, 'line')}, and maxLost is ${maxLost}`, places)
  const uncompared = `${listed(unfollowed)} could not be compared. Fetch the baseline's commit.`
  const doubts = unfollowed.length ? [finding(uncompared, inFiles(unfollowed))] : []
  const figureFor = (limit: number): JudgedFigure => {
    const demand = `at most ${plural(limit, 'lost line')}`
    return { name: 'lost lines', value: lostLines, limit, demand, status: isOver ? 'failed' : 'passed' }
  }
  return rulingOn({
    figures: maxLost === undefined ? [] : [figureFor(maxLost)],
    failures: [...(isOver ? [excess] : []), ...(required ? doubts.map(asUnmet) : [])],
    remedy: isOver ? 'Test that code again, or delete it if nothing needs it.' : undefined,
    doubts,
  })
}
