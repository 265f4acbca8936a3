// The warnings that can be given only once a run has ended.
import type { Vitest } from 'vitest/node'
import type { Patch } from '../judge/patch/measure'
import { splitOffWarning } from '../measure/untested/split-off-code'
import { relativePath, tryRead } from '../platform/support/files'
import { listed, printable } from '../platform/support/text'
import type { Warnings } from '../platform/support/warnings'
import { reportedResults } from '../record/model/file-result'
import type { Run } from '../record/model/run'
import { mayHaveV8Hints } from '../syntax/hints/v8-hints'
import type { Pipeline } from './pipeline'
import { shiftedLinesWarning } from './shifted-lines'

export function warnOfResults(
  ctx: Vitest,
  run: Run,
  { settings, selection, warnings }: Pipeline,
  whyEmpty?: string,
): void {
  for (const message of selection.patternFaults()) warnings.add({ id: 'surprising-pattern', message })
  if (whyEmpty) warnings.add({ id: 'include-matches-nothing', message: whyEmpty })
  for (const warning of [shiftedLinesWarning(ctx, run), splitOffWarning(run.root, run)])
    if (warning) warnings.add(warning)
  if (!settings.silence.includes('unread-v8-hints')) warnOfV8Hints(run, warnings)
}

function warnOfV8Hints({ root, files, rules: ofRun }: Run, warnings: Warnings): void {
  const hinted = reportedResults(files).flatMap(({ data: { path }, rules = ofRun }) => {
    const text = rules.v8Hints ? '' : (tryRead(path) ?? '')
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

export function warnOfChangedTexts(root: string, files: string[], warnings: Warnings): void {
  if (!files.length) return
  warnings.add({
    id: 'source-changed',
    message:
      `The tests ran another text of ${printable(listed(files.map(file => relativePath(root, file))))} than is on ` +
      'disk, so it counts as untested. Run the tests again, and rebuild first if they load a build.',
  })
}

export function warnOfChange({ submodulesWithoutBase, fetchSubmodules, outside }: Patch, warnings: Warnings): void {
  if (submodulesWithoutBase.length) {
    warnings.add({
      id: 'changed-file-not-measured',
      message:
        `The patch gate does not see the new commits of ${printable(listed(submodulesWithoutBase))}, since that ` +
        `submodule lacks the commit that the base has. Run "${printable(fetchSubmodules)}".`,
    })
  }
  if (!outside.length) return
  warnings.add({
    id: 'changed-file-not-measured',
    message:
      `The patch gate does not see the changed ${printable(listed(outside))}, as no test loads code in that folder. ` +
      'Set coverage.include, to say which files are sources.',
  })
}
