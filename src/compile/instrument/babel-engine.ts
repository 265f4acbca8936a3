import { child, type Node } from '../../syntax/parsing/node'
import { statementAdder } from './added-statements'
import { createTypes, StandInPath } from './babel-stand-ins'
import { loadProgramVisitor } from './istanbul-visitor'
import { ItemRecorder } from './item-recorder'
import { withItems, type Plan } from './plan'
import { walkModule } from './walk'

/** The members of the visitor's state that are replaced. */
interface VisitState {
  /** Where the visitor notes each item. */
  cov: object
  /** Builds the syntax tree of a counter. The visitor only passes that on, but skips an arm that gets none. */
  increase: () => object
  /** The ignored method that the visitor is in. */
  readonly nextIgnore: object | null
}

type Handler = (this: VisitState, path: StandInPath) => void
type Handlers = Record<string, Record<'enter' | 'exit', Handler> | undefined>

/** A program without hints or bindings. Hints are applied later, in the same way for both engines. */
const PROGRAM_PATH = { find: () => ({ parent: { comments: [] } }), scope: { hasBinding: () => false } }
const COUNTER = {}

/** Lets istanbul-lib-instrument's visitor find the items of a Babel tree. */
export function planWithIstanbul(code: string, program: Node, ignoreClassMethods: readonly string[]): Plan {
  const recorder = new ItemRecorder()
  const visitor = loadProgramVisitor()(createTypes(recorder.countBefore), 'module.js', { ignoreClassMethods })
  const added: Plan['statements'] = []
  const addUncounted = statementAdder(added, code, ignoreClassMethods)
  let plan!: Plan

  visitor.enter({
    ...PROGRAM_PATH,
    traverse(handlers: Handlers, state: VisitState) {
      state.cov = recorder
      state.increase = () => COUNTER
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
          recorder.cursor = cursor
          handler.enter.call(state, path)
          if (cursor.bodyScope?.arrowEnd !== undefined && path.node.body !== cursor.node.body) {
            const impliedReturn = new StandInPath((child(path.node, 'body').body as Node[]).at(-1)!, path)
            handlers.ReturnStatement!.enter.call(state, impliedReturn)
          }
        },
        exit(cursor) {
          const path = paths.pop()
          if (path?.node === state.nextIgnore) byType.get(cursor.node.type)!.exit.call(state, path)
        },
      }))
    },
  })
  return withItems(plan, recorder, added)
}
