import { FunctionNames } from '../../lines/what-ran/function-names'
import { groupBy } from '../../platform/support/collections'
import { isInSourceTest } from '../../syntax/parsing/in-source-tests'
import { bySpan, child, contains, isFunction, type Node } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { Conditions } from './conditions'
import { ignoredSpans } from './ignored'
import { messageFinder } from './messages'
import { MUTANT_KINDS, type MutantEdit, type Mutant } from './mutant'
import { arithmeticEdit, logicalEdit } from './operators'
import { Script } from './script'
import { droppingEdit, emptyingEdit, removableStatements, returnEdit } from './statements'

const MOST_A_LINE = 2

export interface MutantSearch {
  file: string
  /** It must have been parsed. */
  original: Original
  lines: Set<number>
  ignoreClassMethods: readonly string[]
  firstId: number
}

/** An edit, and the node that it was found at. */
interface Candidate {
  edit: MutantEdit
  node: Node
}

/** Chooses the mutants of some lines, from the text alone. Also lists the lines that hints kept out. */
export function findMutants(search: MutantSearch): { mutants: Mutant[]; ignoredLines: number[] } {
  const { file, original, lines, firstId } = search
  const script = new Script(original)
  const lineAt = (offset: number): number => original.lines.lineAt(offset)
  const spans = ignoredSpans(script, search.ignoreClassMethods)
  const isIgnored = ({ start }: { start: number }): boolean => spans.some(span => contains(span, start))
  const isMessage = messageFinder(script, isIgnored)
  const isLeftOut = (node: Node): boolean => isIgnored(node) || isMessage(node)

  const selected = script.nodes.filter(node => lines.has(lineAt(node.start)))
  const functionAround = (node: Node): Node | undefined => [...script.ancestorsOf(node)].find(isFunction)
  const changed = selected.filter(node => !isLeftOut(node))
  const functions = new Set(changed.flatMap(node => (isFunction(node) ? node : (functionAround(node) ?? []))))
  const names = new FunctionNames(original)
  const emptied = [...functions].flatMap((node): Candidate[] => {
    const edit = isLeftOut(node) ? undefined : emptyingEdit(script, node, names.of(node), isLeftOut)
    return edit ? [{ edit, node }] : []
  })
  // Dropping a function's only statement would repeat its emptying.
  const bodies = emptied.map(({ node }) => removableStatements(child(node, 'body')))
  const onlyStatements = new Set(bodies.filter(statements => statements.length === 1).flat())
  const repeatsEmptying = ({ edit, node }: Candidate): boolean => !!edit.isStatement && onlyStatements.has(node)
  const others = candidatesIn(script)
    .filter(each => !repeatsEmptying(each))
    .filter(({ edit, node }) => lines.has(lineAt(edit.start)) && !isIgnored(edit) && !isMessage(node))

  // A short callback is a part of its line, and takes one of that line's places.
  const isShortCallback = ({ edit, node }: Candidate): boolean =>
    !edit.isStatement && /^(.*CallExpression|JSXExpressionContainer)$/.test(script.parentOf(node)!.type)
  const byLine = groupBy([...others, ...emptied.filter(isShortCallback)], ({ edit }) => lineAt(edit.start))
  const chosen = [...emptied.filter(each => !isShortCallback(each)), ...[...byLine.values()].flatMap(mostTelling)]
  const edits = chosen.map(({ edit }) => edit).sort((a, b) => bySpan(a, b) || removesCode(b) - removesCode(a))

  const removals: Mutant[] = []
  const mutants = edits.map((edit, index): Mutant => {
    const within = removals.findLast(outer => contains(outer, edit.start) && edit.end <= outer.end)
    const mutant = { ...edit, id: firstId + index, file, line: lineAt(edit.start), within }
    if (removesCode(edit)) removals.push(mutant)
    return mutant
  })
  const isTest = (node: Node): boolean => isInSourceTest(original.text, node)
  const ignored = selected.filter(node => isIgnored(node) && ![node, ...script.ancestorsOf(node)].some(isTest))
  return { mutants, ignoredLines: ignored.map(({ start }) => lineAt(start)) }
}

function candidatesIn(script: Script): Candidate[] {
  const conditions = new Conditions(script)
  const statementStarts = new Set(script.nodes.flatMap(node => (node.type === 'ExpressionStatement' ? node.start : [])))
  // Written to a file without semicolons, such an edit would continue the line above it.
  const opensStatement = (edit: MutantEdit): boolean =>
    statementStarts.has(edit.start) && edit.replacement.startsWith('(')
  const candidates = script.nodes.flatMap(node => {
    const ofCondition = conditions.editsOf(node)
    const ofValue = conditions.has(node) ? [] : [logicalEdit(script, node), arithmeticEdit(script, node)]
    return [...ofCondition, ...ofValue, returnEdit(script, node), droppingEdit(script, node)].flatMap(edit =>
      edit && !opensStatement(edit) ? [{ edit, node }] : [],
    )
  })
  // Forcing a returned condition says more than replacing it.
  return candidates.filter(({ edit, node }) => edit.kind !== 'return' || !conditions.has(node.argument as Node))
}

/** 1 for an edit that takes its code away, so that the edits inside it matter only if a test notices that. */
const removesCode = ({ kind }: MutantEdit): number => Number(/^(function|return|call|assignment)$/.test(kind))

const rankOf = ({ kind }: MutantEdit): number => MUTANT_KINDS.indexOf(kind)

function mostTelling(candidates: Candidate[]): Candidate[] {
  const firstCondition = candidates.find(({ edit }) => edit.kind === 'condition')
  function rankOnLine(candidate: Candidate): number {
    const { kind } = candidate.edit
    if (kind === 'function') return MUTANT_KINDS.indexOf('return')
    // Only one condition goes before the boundaries, or a line with `a && b > c` would never have its boundary tried.
    return kind === 'condition' && candidate !== firstCondition
      ? MUTANT_KINDS.indexOf('boundary') + 0.5
      : rankOf(candidate.edit)
  }
  return candidates.toSorted((a, b) => rankOnLine(a) - rankOnLine(b)).slice(0, MOST_A_LINE)
}
