// Repairs the source map of a file that a plugin has reprinted without giving a map. Vite's map is then for different
// text than the file has.
import { encodedMappings, presortedDecodedMap, type SourceMapSegment } from '@jridgewell/trace-mapping'
import { plainText } from '../../platform/support/files'
import { visit, type Syntax } from '../../syntax/parsing/node'
import { isScriptFile, parseOriginal, type Original } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import { columnOf, lineOf, LineTable, offsetIn, type Position } from '../../syntax/parsing/position'
import type { Mapper } from './mapper'
import type { SourceMap } from './source-map'
import { alignTokens } from './token-alignment'

export interface MappedModule {
  code: string
  lines: LineTable
  map: SourceMap
  mapper: Mapper
}

export interface Repair {
  /** A new map from the code to the file on disk. It has no mappings if the two texts have too little in common. */
  map: SourceMap
  /** Whether the module's own map gives wrong lines, and not only wrong columns. */
  shiftsLines: boolean
}

/** A position in the compiled code, and the offset in the file on disk that it comes from. */
type Mapping = [generated: Position, offset: number]

/** A map gets a closer look when the lines that fail the quick check outnumber those that pass by this many. */
const SUSPECT_LINES = 3
/**
 * A map is wrong when the names that it puts on a wrong line outnumber those on the right line by this many.
 */
const MISPLACED_NAMES = 6
/**
 * A map is wrong when more than this share of its mappings point into the middle of a token. A plugin that
 * only replaces a word here and there stays below it.
 */
const CUT_SHARE = 0.03
const STRING = /^(TemplateElement|StringLiteral|Literal|JSXText)$/
const NAME = /[\p{ID_Start}_$][\p{ID_Continue}$]*/uy

/**
 * Returns a repaired map, or undefined when the module's own map fits. `onDisk` is the text of the module's one source.
 */
export function repairMap(
  module: MappedModule,
  onDisk: string,
  syntax: () => Syntax,
  parse: Parser,
): Repair | undefined {
  const { path, text = onDisk } = module.map.sources[0]!
  const read = (source: string): Original => parseOriginal(path, source, parse)
  const believed = plainText(text)
  let mappings: Mapping[] | undefined
  if (believed !== onDisk) {
    // The map's source text is not the file's. So a plugin changed the file before the compiler ran, and the map leads
    // to that plugin's output.
    if (namesFound(module, believed) <= namesFound(module, onDisk)) return undefined
    mappings = throughReprint(module, read(believed), read(onDisk))
  } else {
    if (!isScriptFile(path) || module.code === onDisk) return undefined
    const isBroken = cutsTokens(module, onDisk)
    if (!isBroken && !isSuspect(module, onDisk)) return undefined
    const original = read(onDisk)
    mappings = fromCode(module, { text: module.code, lines: module.lines, ...syntax() }, original)
    if (!isBroken && (!mappings || !isMisplaced(module, mappings, original))) return undefined
  }

  const lines = new LineTable(onDisk)
  const isOnOtherLine = ([at, offset]: Mapping): boolean => mappedLine(module, at) !== lines.lineAt(offset)
  return {
    map: { mappings: encode(mappings ?? [], lines), sources: [{ path, text: onDisk }] },
    shiftsLines: !mappings || mappings.some(isOnOtherLine),
  }
}

function nameAt(text: string, offset: number): string | undefined {
  NAME.lastIndex = offset
  return Number.isNaN(offset) ? undefined : NAME.exec(text)?.[0]
}

const lineIn = (text: string, lines: LineTable, line: number): string =>
  text.slice(lines.offsetAt(line, 0), lines.endOf(line))

function mappedLine({ mapper }: MappedModule, at: Position): number | undefined {
  const mapped = mapper.map(at, at + 1)
  return mapped && lineOf(mapped.start)
}

/** Counts the names in the code that the map leads to the same name in `text`. */
function namesFound({ code, lines, mapper }: MappedModule, text: string): number {
  const textLines = new LineTable(text)
  return mapper.generated.filter((at, index) => {
    const name = nameAt(code, offsetIn(lines, at))
    return name !== undefined && name === nameAt(text, offsetIn(textLines, mapper.originals[index]!))
  }).length
}

/**
 * Whether many mappings point into the middle of a name, or past the end of a line. A right mapping points at the start
 * of a token.
 */
function cutsTokens({ code, lines, mapper }: MappedModule, source: string): boolean {
  const isInName = (text: string, offset: number): boolean => isLetter(text, offset - 1) && isLetter(text, offset)
  let sourceLines: LineTable | undefined
  const cuts = mapper.generated.filter((at, index) => {
    const offset = offsetIn(lines, at)
    if (!(offset <= lines.endOf(lineOf(at)))) return true
    // Some maps have a mapping for every character, so the code must start a token there too for the mapping to count.
    return (
      isInName(code, offset) &&
      !isInName(source, offsetIn((sourceLines ??= new LineTable(source)), mapper.originals[index]!))
    )
  })
  return cuts.length >= Math.max(MISPLACED_NAMES, mapper.generated.length * CUT_SHARE)
}

function isLetter(text: string, offset: number): boolean {
  const lowerCase = text.charCodeAt(offset) | 32
  return lowerCase >= 97 && lowerCase <= 122
}

/**
 * The quick check, which runs for every module. Each compiled line should contain the first identifier of the source
 * text that it is mapped to.
 */
function isSuspect({ code, lines, mapper }: MappedModule, source: string): boolean {
  const sourceLines = new LineTable(source)
  const misses: boolean[] = []
  let lastLine = 0
  mapper.generated.forEach((at, index) => {
    const line = lineOf(at)
    const name = line === lastLine ? undefined : nameAt(source, offsetIn(sourceLines, mapper.originals[index]!))
    if (!name) return
    lastLine = line
    misses.push(line > lines.count || !lineIn(code, lines, line).includes(name))
  })
  return prevails(misses, SUSPECT_LINES)
}

/**
 * Whether the map puts many names on other lines than a diff of the texts does. Compilers rename and add names, so only
 * names that the source has count.
 */
function isMisplaced(module: MappedModule, mappings: Mapping[], { text, lines, root }: Original): boolean {
  // The words in a string have no mappings, and a compiler may join the strings of several lines.
  const isInString = new Uint8Array(text.length)
  if (root) visit(root, ({ type, start, end }) => void (STRING.test(type) && isInString.fill(1, start, end)))
  const wrong = mappings.flatMap(([at, offset]) => {
    const name = isInString[offset] ? undefined : nameAt(text, offset)
    const line = mappedLine(module, at)
    return name ? [!line || line > lines.count || !lineIn(text, lines, line).includes(name)] : []
  })
  return prevails(wrong, MISPLACED_NAMES)
}

/** Whether most of the flags are true, or some run of them has `lead` more true ones than false ones. */
function prevails(flags: boolean[], lead: number): boolean {
  let stretch = 0
  for (const flag of flags) if ((stretch = Math.max(0, stretch + (flag ? 1 : -1))) >= lead) return true
  return flags.filter(Boolean).length * 2 > flags.length
}

function throughReprint({ mapper }: MappedModule, reprint: Original, original: Original): Mapping[] | undefined {
  const offsets = alignTokens(reprint, original)
  return (
    offsets &&
    [...mapper.generated].flatMap((at, index): Mapping[] => {
      const offset = offsets.get(offsetIn(reprint.lines, mapper.originals[index]!))
      return offset === undefined ? [] : [[at, offset]]
    })
  )
}

function fromCode({ lines }: MappedModule, compiled: Original, original: Original): Mapping[] | undefined {
  const offsets = alignTokens(compiled, original)
  return offsets && Array.from(offsets, ([from, to]): Mapping => [lines.positionAt(from), to])
}

function encode(mappings: Mapping[], sourceLines: LineTable): string {
  const lines: SourceMapSegment[][] = Array.from({ length: lineOf(mappings.at(-1)?.[0] ?? 0) }, () => [])
  for (const [at, offset] of mappings) {
    const original = sourceLines.positionAt(offset)
    lines[lineOf(at) - 1]!.push([columnOf(at), 0, lineOf(original) - 1, columnOf(original)])
  }
  return encodedMappings(presortedDecodedMap({ version: 3, names: [], sources: [], mappings: lines }))
}
