import type { FileCoverageData, Range } from 'istanbul-lib-coverage'
import { child, isField, type Node, type Span } from '../syntax/node'
import { LINE_BREAKS, LineTable } from '../syntax/position'
import { statementAdder } from './added-statements'
import { createTypes, StandInPath, type CounterRequest } from './babel-stand-ins'
import {
  caseSite,
  declaratorSite,
  defaultValueSite,
  entrySite,
  fieldSite,
  ifArmSite,
  statementSite,
  valueSite,
} from './counter-sites'
import { loadProgramVisitor } from './istanbul-visitor'
import { sortPlan, type Plan, type CounterSite } from './plan'
import { walkModule, type Cursor } from './walk'

type Handler = (this: object, path: StandInPath) => void
type Handlers = Record<string, Record<'enter' | 'exit', Handler> | undefined>

interface Sites {
  s: CounterSite[]
  f: CounterSite[]
  b: CounterSite[][]
}

/** Lets istanbul-lib-instrument's visitor find the items of a Babel tree, and takes the location map from it. */
export function planWithIstanbul(code: string, program: Node, ignoreClassMethods: readonly string[]): Plan {
  const requests: CounterRequest[] = []
  const visitor = loadProgramVisitor()(createTypes(requests), 'module.js', { ignoreClassMethods })
  const sites: Sites = { s: [], f: [], b: [] }
  const added: Plan['statements'] = []
  const addUncounted = statementAdder(added, code, ignoreClassMethods)
  let plan!: Plan

  visitor.enter({
    ...programPath([]),
    traverse(handlers: Handlers, state: object) {
      // The visitor looks at a path's parent only to find a case's switch and a logical chain's root.
      const paths: (StandInPath | undefined)[] = []
      const byType = new Map(Object.entries(handlers))
      const root = new StandInPath(program, undefined)
      plan = walkModule(code, program, () => ({
        enter(cursor) {
          addUncounted(cursor)
          const handler = byType.get(cursor.node.type)
          const path = handler && new StandInPath(cursor.node, paths.at(-1) ?? root)
          paths.push(path)
          if (!path) return
          handler.enter.call(state, path)
          if (cursor.bodyScope?.arrowEnd !== undefined && path.node.body !== cursor.node.body) {
            const impliedReturn = new StandInPath((child(path.node, 'body').body as Node[]).at(-1)!, path)
            handlers.ReturnStatement!.enter.call(state, impliedReturn)
          }
          for (const request of requests) place(sites, request, cursor)
          if (requests.length) requests.length = 0
        },
        exit(cursor) {
          const path = paths.pop()
          if (path) byType.get(cursor.node.type)!.exit.call(state, path)
        },
      }))
    },
  })
  // The visitor is told that the file is ignored. It then returns its location map without spending time on building
  // that map as a syntax tree.
  const { fileCoverage } = visitor.exit(programPath([{ value: 'istanbul ignore file' }]))
  const items = itemsOf(fileCoverage, sites, new LineTable(code, LINE_BREAKS.language))
  return sortPlan({ ...plan, ...items, statements: items.statements.concat(added) })
}

function programPath(comments: { value: string }[]): object {
  return { find: () => ({ parent: { comments } }), scope: { hasBinding: () => false } }
}

function place(sites: Sites, { key: [kind, id, arm], value }: CounterRequest, cursor: Cursor): void {
  if (kind === 'f') sites.f[id] = entrySite(cursor)
  else if (kind === 's') sites.s[id] = siteOfStatement(cursor)
  else (sites.b[id] ??= [])[arm!] = siteOfArm(cursor, arm!, value)
}

function siteOfStatement(cursor: Cursor): CounterSite {
  if (cursor.bodyScope) return entrySite(cursor)
  if (cursor.node.type === 'VariableDeclarator') return declaratorSite(cursor)
  return isField(cursor.node) ? fieldSite(cursor) : statementSite(cursor)
}

function siteOfArm(cursor: Cursor, arm: number, value: Node | undefined): CounterSite {
  switch (cursor.node.type) {
    case 'IfStatement':
      return ifArmSite(cursor, arm === 0 ? 'consequent' : 'alternate')
    case 'SwitchCase':
      return caseSite(cursor)
    case 'AssignmentPattern':
      return defaultValueSite(cursor)
    default:
      return valueSite(cursor, value!)
  }
}

function itemsOf(
  data: FileCoverageData,
  sites: Sites,
  lines: LineTable,
): Pick<Plan, 'statements' | 'functions' | 'branches'> {
  const startOf = ({ start }: Range): number => lines.offsetAt(start.line, start.column)
  const endOf = ({ end }: Range): number => lines.offsetAt(end.line, end.column)
  const span = (range: Range): Span => ({ start: startOf(range), end: endOf(range) })
  return {
    statements: Object.values(data.statementMap).map((range, id) => ({
      start: startOf(range),
      end: endOf(range),
      site: sites.s[id]!,
    })),
    functions: Object.values(data.fnMap).map(({ name, decl, loc }, id) => ({
      name: name.startsWith('(') ? undefined : name,
      decl: span(decl),
      body: span(loc),
      site: sites.f[id]!,
    })),
    branches: Object.entries(data.branchMap).map(([id, { type, loc, locations }]) => ({
      type,
      start: startOf(loc),
      end: endOf(loc),
      arms: locations.map(arm => (arm.start.line ? span(arm) : undefined)),
      sites: sites.b[+id]!,
    })),
  }
}
