import MagicString from 'magic-string'
import type { SlotMap } from '../../platform/runtime/counters-key'
import type { BranchItem, Targets } from '../../record/model/items'
import { CallWriter } from './call-writer'
import { OPEN } from './edits'
import { InlineWriter } from './inline-writer'
import type { Plan, CounterSite } from './plan'
import { chooseNames, preamble, type Linking } from './preamble'

export interface EmitInput {
  code: string
  plan: Plan
  targets: Targets
  /** The variant's id. */
  id: string
  moduleId: string
  /** The offsets that the input source map has mappings for. The output map needs mappings at these only. */
  mappedOffsets: Iterable<number>
  /** The code has yet to go through a compiler of React or Solid. */
  isForUiCompiler?: boolean
  linking?: Linking
  /** Also counts the starts and the ends of the top level, for incremental runs. */
  countsLoads?: boolean
}

/** The slots that count how often a module's top level started, and how often it ran to its end. */
export type LoadSlots = [started: number, finished: number]

export interface Emitted {
  code: string
  mappings: string
  slotMap: SlotMap
  loads?: LoadSlots
}

export function emit({
  code,
  plan,
  targets,
  id,
  moduleId,
  mappedOffsets,
  isForUiCompiler,
  linking = {},
  countsLoads,
}: EmitInput): Emitted {
  const names = chooseNames(code, id)
  // A link of a chain holds the counters while its operand is evaluated, and that may pause.
  const marksUse = !!linking.marksUse && !plan.chains.length
  const writer = isForUiCompiler ? new CallWriter(plan, names, code) : new InlineWriter(plan, names, code, marksUse)
  const slotAt = new Map<number, number>()
  let size = plan.statements.length

  plan.statements.forEach(({ site }, slot) => {
    if (targets.statements[slot]! < 0) return
    writer.count(site, slot)
    if (site.kind === 'statement') slotAt.set(site.at, slot)
  })

  // A function or an arm runs exactly as often as a statement at its start, so one counter serves both.
  function slotFor(site: CounterSite, target: number): number | '' {
    if (target < 0) return ''
    const at = site.kind === 'statement' ? site.at : site.kind === 'value' ? site.opens : undefined
    const shared = at === undefined ? undefined : slotAt.get(at)
    if (shared !== undefined) return shared
    writer.count(site, size)
    return size++
  }
  const functions = plan.functions.map(({ site }, index) => slotFor(site, targets.functions[index]!)).join(',')
  const armSlots = (sites: CounterSite[], rows: number[]): string =>
    sites.map((site, arm) => slotFor(site, rows[arm]!)).join('.')
  const slotsOfBranch = new Map<BranchItem, string>()
  const rowsOfBranch = new Map<BranchItem, number[]>()
  plan.branches.forEach((branch, index) => {
    slotsOfBranch.set(branch, armSlots(branch.sites, targets.arms[index]!))
    rowsOfBranch.set(branch, targets.arms[index]!)
  })
  // Each link of a chain relies on the one before it, so all have counters or none.
  for (const links of plan.chains) {
    if (links.every(({ branch }) => rowsOfBranch.get(branch)!.every(row => row < 0))) continue
    let nextPassedOver: number | undefined
    // Where links wrap the same expression, the later one has to be outside.
    for (const [index, { branch, site }] of [...links.entries()].reverse()) {
      const [stopped, wentOn] = [size++, size++]
      const passedOver = index && (site.kind === 'member' || site.whole) ? size++ : undefined
      writer.countLink(site, { stopped, wentOn, passedOver, nextPassedOver })
      slotsOfBranch.set(branch, `${stopped}.${wentOn}`)
      nextPassedOver = passedOver
    }
  }
  const branches = [...slotsOfBranch.values()].join(',')

  const loads: LoadSlots | undefined = countsLoads ? [size++, size++] : undefined
  const [atStart = '', atEnd] = loads?.map(slot => `${names.kept}[${slot}]++;`) ?? []

  const slotMap = { statements: plan.statements.length, functions, branches }
  const definition = writer instanceof CallWriter ? writer.definition : ''
  const registration =
    linking.ownPreamble?.(code, names, size) ??
    preamble(code, names, { id, size, ...slotMap, moduleId }, { ...linking, marksUse })
  writer.edits.open(plan.bodyStart, OPEN.preamble, registration + definition + atStart)

  const output = new MagicString(code)
  for (const { at, text } of writer.edits.sorted()) output.appendLeft(at, text)
  for (const offset of mappedOffsets) output.addSourcemapLocation(offset)
  if (atEnd) output.append(`\n;${atEnd}`)
  return { code: output.toString(), mappings: output.generateMap().mappings, slotMap, loads }
}
