import { withoutQuery } from '../../platform/support/files'
import type { Items } from '../../record/model/items'
import type { Layout } from '../../record/model/layout'
import type { Exclusions } from '../../syntax/hints/exclusions'
import type { Syntax } from '../../syntax/parsing/node'
import { isScriptFile } from '../../syntax/parsing/original'
import { LINE_BREAKS, lineOf, type Position } from '../../syntax/parsing/position'
import { roughShortCircuitCount } from '../../syntax/parsing/short-circuits'
import { foldedConditions } from '../remap/folded-conditions'
import { repairMap, type MappedModule } from '../remap/map-repair'
import { Mapper, type Mapped } from '../remap/mapper'
import { layOut, mapItems } from '../remap/remap'
import { layOutAllAsUnreported, layOutUnreported, type UnreportedOptions } from '../remap/unreported-items'
import { Originals, type OriginalsOptions } from './originals'
import { queryOf } from './variant'

/** A module's code with what is needed to trace it back. */
export interface ModuleWithMap extends MappedModule {
  moduleId: string
  parts: string[] | undefined
  /** The plain text of the module's file, if its map leads to that alone. */
  onDisk: string | undefined
}

export interface LayoutInput {
  module: ModuleWithMap
  items: Items
  /** Turns a number in an item's span, which may be an offset or a position, into a position. */
  toPosition: (value: number) => Position
  syntax: () => Syntax
  originals: Originals
  generatedHints: Exclusions | undefined
}

export type LayoutOptions = OriginalsOptions & { dropsHelpers?: boolean; dropsFastRefresh?: boolean }

/** Whether a plugin has made several modules of a script. */
export const isSplit = ({ moduleId, parts }: ModuleWithMap): boolean =>
  isScriptFile(withoutQuery(moduleId)) && Boolean(parts?.length || queryOf(moduleId))

/**
 * Finds where a module's items are in its sources. The reported items get the places that upstream gives them, and the
 * unreported items the best places that can be found.
 */
export function layOutModule(input: LayoutInput, options: LayoutOptions): Layout {
  const { module, items, originals } = input
  const { code, lines, map, mapper, onDisk } = module
  const remapping = remapOptions(input, mapper, originals, options)
  const mapped = mapItems(items, remapping)
  const paths = map.sources.map(({ path }) => path)
  const layout = layOut(mapped, items, paths)
  if (paths.length !== 1) return layout

  const repair = onDisk === undefined ? undefined : repairMap(module, onDisk, input.syntax, options.parse)
  if (repair) {
    const repaired = new Mapper(repair.map, LINE_BREAKS.editor, true)
    const placing = remapOptions(input, repaired, new Originals(repair.map.sources, options), options)
    const unreported = layOutAllAsUnreported(items, paths, placing)
    return { ...layout, unreported: { ...unreported, wrongPlaces: repair.shiftsLines ? 'lines' : 'columns' } }
  }
  const folded = foldedConditions(code, lines, map.sources[0]!.text ?? '', mapper)
  return { ...layout, unreported: layOutUnreported(items, mapped, layout, { ...remapping, folded }) }
}

function remapOptions(
  { module, items, toPosition, generatedHints }: LayoutInput,
  mapper: Mapper,
  { hints }: Originals,
  { dropsHelpers, dropsFastRefresh }: LayoutOptions,
): UnreportedOptions {
  const isFastRefresh = dropsFastRefresh ? fastRefreshIn(module) : undefined
  const hasShortCircuit = shortCircuitFinder(module)
  return {
    toPosition,
    map: (start, end) => mapper.map(start, end),
    mapInside: (start, end) => mapper.mapInside(start, end),
    mapBefore: isScriptFile(withoutQuery(module.moduleId)) ? start => mapper.mapBefore(start) : undefined,
    isHelper: dropsHelpers ? (start, end) => !mapper.hasSegmentIn(start, end) : isFastRefresh,
    generatedHints,
    sourceHints: hints,
    isAddedWanted: (id, place) => !items.statements[id]!.isSkippable || hasShortCircuit(place),
  }
}

/** Tells a short circuit of the author's from one that a compiler wrote, as Svelte does to call a handler. */
function shortCircuitFinder({ map, onDisk }: ModuleWithMap): (place: Mapped) => boolean {
  let lines: string[] | undefined
  return ({ start, end }) => {
    lines ??= (onDisk ?? map.sources[0]!.text ?? '').split('\n')
    // The right side of an assignment may start on the line after its operator.
    return roughShortCircuitCount(lines.slice(Math.max(lineOf(start) - 2, 0), lineOf(end)).join('\n')) > 0
  }
}

const FAST_REFRESH = /^(_c\d* = [\w$]+|_s\d*\(([\w$]+, "[^]*)?\)|\$Refresh(Reg|Sig)\$\(.*\));?$/

/** Finds the statements that React's Fast Refresh adds in a dev server. They are mapped to their components. */
function fastRefreshIn({ code, lines }: ModuleWithMap): UnreportedOptions['isHelper'] {
  if (!/\$Refresh(Reg|Sig)\$\(/.test(code)) return undefined
  return (start, end) => FAST_REFRESH.test(code.slice(lines.offsetOf(start), lines.offsetOf(end)))
}
