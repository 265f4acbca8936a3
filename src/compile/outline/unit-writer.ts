import { getOrCreate } from '../../platform/support/collections'
import {
  child,
  childList,
  isFunction,
  isNode,
  nameOf,
  optionalChild,
  privateNameOf,
  type Node,
  type Span,
} from '../../syntax/parsing/node'
import { definitionAtTop, definitionInClass, type Definition } from './definitions'
import type { OutlineUnit } from './outline'

/** A unit before it is hashed. */
export interface UnitDraft extends Span, Omit<OutlineUnit, 'hash'> {
  words: string[]
  /** The variables and private names that the unit's code mentions. */
  mentions: Set<string>
}

export const newDraft = ({ start, end }: Span): UnitDraft => ({ start, end, words: [], slots: [], mentions: new Set() })

const POSITIONS = new Set(['start', 'end', 'loc', 'range', 'extra'])
/** Imports and `export *` run nothing at the place where they stand. */
const HOISTED = /^(Import|ExportAll)Declaration$/

/** Writes a module's syntax tree as lists of words, one list for each unit. Each list is hashed afterwards. */
export class UnitWriter {
  readonly drafts: UnitDraft[] = [newDraft({ start: 0, end: Infinity })]
  readonly constants: Definition[] = []
  readonly exportOrder: string[] = []
  /** For the name of each definition, all that code can notice of it without calling it. */
  private readonly signatures = new Map<string, string[]>()
  private readonly dynamicImports = new Set<string>()
  private readonly classCounts: number[] = []

  constructor(
    private readonly code: string,
    /** By the start of its body, the line of each function whose calls are counted. */
    private readonly entryLines: Map<number, number>,
    /** The start of each `name = default` whose default value has a counter. */
    private readonly countedDefaults: Set<number>,
  ) {}

  writeModule(program: Node): void {
    const exported: string[] = []
    let stepsBefore = 0
    this.write(program.directives, 0)
    for (const statement of childList(program, 'body')) {
      const definition = this.ifCounted(definitionAtTop(statement))
      if (statement.type.startsWith('Export')) this.exportOrder.push(definition?.name ?? '')
      if (!definition) {
        this.write(statement, 0)
        stepsBefore += Number(!HOISTED.test(statement.type))
        continue
      }
      const { name, isConstant, isExported } = definition
      this.define({ ...definition, traits: isConstant ? `after ${stepsBefore}` : 'hoisted' }, 0, name)
      if (isConstant) this.constants.push(definition)
      if (isExported) exported.push(name)
    }

    const top = this.drafts[0]!
    top.words.push('exports', ...exported.sort(), 'imports', ...[...this.dynamicImports].sort())
    for (const name of exported) top.mentions.add(name)
    for (const { words, mentions } of this.drafts) {
      const named = [...mentions].filter(name => this.signatures.has(name)).sort()
      for (const name of named) words.push(name, ...this.signatures.get(name)!.toSorted())
    }
  }

  private ifCounted(definition: Definition | undefined): Definition | undefined {
    return definition && (!isFunction(definition.value) || this.isCounted(definition.value)) ? definition : undefined
  }

  private isCounted(fn: Node): boolean {
    return !!fn.body && this.entryLines.has(child(fn, 'body').start)
  }

  private define({ name, value, traits }: Definition, unit: number, key: string): void {
    const signature = isFunction(value) ? this.signatureOf(value) : this.textOf(value)
    getOrCreate(this.signatures, name, () => []).push(`${traits} ${signature}`)
    if (isFunction(value)) this.addUnit(value, unit, key)
  }

  /**
   * Describes what code can notice of a function without its counter going up: its kind, name and `length`, and any
   * parameters that can throw first. Those are patterns, and all parameters of a generator, which is not entered until
   * it is iterated.
   */
  private signatureOf(fn: Node): string {
    const parameters = childList(fn, 'params')
    const isPlain = (parameter: Node): boolean =>
      parameter.type === 'AssignmentPattern'
        ? !!nameOf(child(parameter, 'left')) && this.countedDefaults.has(parameter.start)
        : !!nameOf(optionalChild(parameter, 'argument') ?? parameter)
    const lastPattern = fn.generator ? parameters.length - 1 : parameters.findLastIndex(item => !isPlain(item))
    const optional = parameters.findIndex(({ type }) => type === 'AssignmentPattern' || type === 'RestElement')
    const length = optional < 0 ? parameters.length : optional
    const evaluated = parameters.slice(0, lastPattern + 1).map(item => this.textOf(item))
    return JSON.stringify([fn.type, nameOf(optionalChild(fn, 'id')), fn.async, fn.generator, length, evaluated])
  }

  private addUnit(fn: Node, parent: number, name?: string): void {
    const body = child(fn, 'body')
    // The unit starts one character in, because in `const f = a => 1` the outer statement starts at the same offset as
    // the parameter.
    const start = Math.max((childList(fn, 'params')[0] ?? body).start, fn.start + 1)
    const line = this.entryLines.get(body.start)
    const unit = this.drafts.push({ ...newDraft({ start, end: fn.end }), parent, name, line }) - 1
    this.drafts[unit]!.words.push(this.signatureOf(fn))
    this.write(fn.params, unit)
    this.write(body, unit)
  }

  private write(value: unknown, unit: number, isVariable = true): void {
    const { words, mentions } = this.drafts[unit]!
    if (typeof value !== 'object' || value === null)
      return void words.push(typeof value === 'string' ? `${value.length}"${value}` : String(value))
    if (!isNode(value)) return this.writeEntries(value, unit, () => false)

    const name = privateNameOf(value) ?? (isVariable ? nameOf(value) : undefined)
    if (name) mentions.add(name)
    // A dynamic import belongs to the top level too. Vite resolves it whether it runs or not, and may fail the whole
    // module.
    if (unit && (value.type === 'ImportExpression' || optionalChild(value, 'callee')?.type === 'Import'))
      this.dynamicImports.add(this.textOf(value))

    // Whether a subclass has any private method can be noticed: if its base class returns the same object twice, the
    // second construction then throws.
    if (value.superClass) words.push(String(childList(child(value, 'body'), 'body').some(definitionInClass)))
    if (value.type === 'ClassBody') return this.writeClassBody(value, unit)
    const isUnit = isFunction(value) && this.isCounted(value)
    this.writeEntries(value, unit, key => {
      if (key === 'raw') return value.type === 'Literal'
      if (key === 'expression') return isFunction(value)
      return POSITIONS.has(key) || (isUnit && (key === 'params' || key === 'body'))
    })
    if (!isUnit) return
    words.push(this.signatureOf(value))
    this.addUnit(value, unit)
  }

  private writeEntries(holder: object, unit: number, isLeftOut: (key: string) => boolean): void {
    const { words } = this.drafts[unit]!
    const hasFixedName = !(holder as Node).computed
    words.push('(')
    for (const [key, part] of Object.entries(holder)) {
      if (isLeftOut(key)) continue
      words.push(key)
      if (key === 'arguments' && isJsxCall(holder as Node))
        this.write(
          (part as Node[]).filter(item => !isJsxSource(item)),
          unit,
        )
      else this.write(part, unit, !hasFixedName || (key !== 'key' && key !== 'property'))
    }
    words.push(')')
  }

  private writeClassBody(body: Node, unit: number): void {
    const ordinal = (this.classCounts[unit] = (this.classCounts[unit] ?? 0) + 1)
    const others = childList(body, 'body').filter(member => {
      const definition = this.ifCounted(definitionInClass(member))
      if (!definition) return true
      const traits = `${definition.traits} of class ${ordinal}`
      this.define({ ...definition, traits }, unit, `${definition.name} ${traits}`)
      return false
    })
    this.write(others, unit)
  }

  private textOf({ start, end }: Span): string {
    return this.code.slice(start, end)
  }
}

const isJsxCall = (call: Node): boolean => /^_?jsxDEV\d*$/.test(nameOf(optionalChild(call, 'callee')) ?? '')

/**
 * Whether a node is the `{ fileName, lineNumber, columnNumber }` that a development build gives each JSX element. It
 * changes when lines move, and only React's messages use it.
 */
function isJsxSource(node: Node): boolean {
  const properties = node.type === 'ObjectExpression' ? childList(node, 'properties') : []
  if (properties.length !== 3) return false
  const keys = properties.map(property => nameOf(optionalChild(property, 'key')))
  return keys.join() === 'fileName,lineNumber,columnNumber'
}
