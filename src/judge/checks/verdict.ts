import { plural } from '../../platform/support/text'
import { CHECK_STATUSES, type Check, type RunVerdict } from '../../record/model/check'
import { TESTS } from './whole-run'

export function verdictOf(checks: Check[], partial?: string): RunVerdict {
  const status = checks.some(check => check.status === 'failed') ? 'failed' : 'passed'
  return { status, summary: summaryOf(checks), partial, checks }
}

function summaryOf(checks: Check[]): string {
  const [failed, unjudged] = CHECK_STATUSES.map(status => checks.filter(check => check.status === status).length)
  const ofAll = `of ${plural(checks.length, 'check')}`
  const notJudged = `${unjudged === 1 ? 'was' : 'were'} not judged`
  if (failed) return `Failed: ${failed} ${ofAll} failed${unjudged ? `, and ${unjudged} ${notJudged}` : ''}`
  if (unjudged) return `Nothing failed, but ${unjudged} ${ofAll} ${notJudged}`
  if (checks.every(({ name }) => name === TESTS))
    return checks.length ? 'The tests passed, and no gate is set' : 'No gate is set'
  return `Passed: ${checks.length} ${ofAll} passed`
}
