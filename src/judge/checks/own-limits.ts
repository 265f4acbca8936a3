// The limits that a package sets in its own config. Its record holds them, and `check` judges them again.
import { isInside, relativePath } from '../../platform/support/files'
import type { CheckFinding } from '../../record/model/check'
import { sumFigures } from '../../record/model/figures'
import type { OwnLimits, PackageSuite } from '../../record/model/packages'
import { filesWithGap } from '../../record/model/run'
import type { Patch } from '../patch/measure'
import { notJudged, type Evidence, type Gate, type Policy } from './gate'
import { patchGate } from './patch'
import { thresholdGates } from './thresholds'
import { judgeFiles } from './whole-run'

export function ownLimitsOf({ thresholds, patch = {}, baseline }: Policy, tolerate?: number): OwnLimits {
  const { maxLost, maxDrop } = baseline ?? {}
  return {
    thresholds,
    patch: Object.keys(patch).length ? { thresholds: patch, tolerate } : undefined,
    baseline: (maxLost ?? maxDrop) === undefined ? undefined : { maxLost, maxDrop },
  }
}

export function ownGates(suite: PackageSuite, policy: Policy): Gate[] {
  const { name, run, limits } = suite
  const inPackage = (gate: Gate, rule: Gate['rule']): Gate => ({
    name: `package:${name}:${gate.name}`,
    title: `${gate.title} in the package ${name}`,
    rule(evidence) {
      const ruling = rule(evidence)
      return { ...ruling, findings: ruling.findings.map(one => ({ ...one, message: `${name}: ${one.message}` })) }
    },
  })
  // These name files from the package's root.
  const onOwnRun = [...thresholdGates(limits.thresholds, policy.cwd), ...uncompiledGate(suite)].map(gate =>
    inPackage(gate, ({ run: { root } }) => {
      const ruling = gate.rule({ run })
      return { ...ruling, findings: ruling.findings.map(one => movedInto(relativePath(root, run.root), one)) }
    }),
  )
  const { patch, baseline } = limits
  const onChange = (patch ? [patchGate(patch.thresholds)] : []).map(gate =>
    inPackage(gate, evidence => gate.rule(changeIn(suite, evidence))),
  )
  const isAsAtRoot = baseline?.maxLost === policy.baseline?.maxLost && baseline?.maxDrop === policy.baseline?.maxDrop
  return [...onOwnRun, ...onChange, ...(baseline && !isAsAtRoot ? [inPackage(OWN_BASELINE, OWN_BASELINE.rule)] : [])]
}

const OWN_BASELINE: Gate = {
  name: 'lost-coverage',
  title: 'Lost coverage',
  rule: () => notJudged("check compares the workspace as a whole. Move maxLost and maxDrop to the root's config."),
}

function uncompiledGate({ run, limits }: PackageSuite): Gate[] {
  if (!limits.thresholds.length || !filesWithGap(run, 'does-not-compile').length) return []
  return judgeFiles(run, { hasThresholds: true, hasGate: true }).map(({ name, title, ...ruling }) => {
    return { name, title, rule: () => ruling }
  })
}

const movedInto = (folder: string, { message, places }: CheckFinding): CheckFinding => ({
  message,
  places: places.map(place => ({ ...place, file: `${folder}/${place.file}` })),
})

function changeIn({ run: { root }, limits }: PackageSuite, evidence: Evidence): Evidence {
  const { run, change } = evidence
  if (!change || 'error' in change) return evidence
  const isOwn = (name: string): boolean => isInside(relativePath(run.root, root), name)
  const files = change.files.filter(({ path }) => isOwn(path))
  const own: Patch = {
    ...change,
    ...sumFigures(files),
    files,
    tolerate: limits.patch!.tolerate ?? 0,
    uncompiled: change.uncompiled.filter(isOwn),
    outside: change.outside.filter(isOwn),
  }
  return { run, change: own }
}
