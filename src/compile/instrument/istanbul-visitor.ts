import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { compileFunction } from 'node:vm'

type ProgramVisitor = (
  types: object,
  filename: string,
  options: { ignoreClassMethods: readonly string[] },
) => { enter: (program: object) => void }

/** The visitor needs Babel only for the templates of its own preamble, which is never built here. */
const WITHOUT_BABEL = { template: () => undefined }

let programVisitor: ProgramVisitor | undefined

/** istanbul-lib-instrument's visitor, without the quarter of a second that loading @babel/core takes. */
export function loadProgramVisitor(): ProgramVisitor {
  if (programVisitor) return programVisitor
  const filename = createRequire(import.meta.url).resolve('istanbul-lib-instrument/src/visitor.js')
  const require = createRequire(filename)
  const module: { exports?: ProgramVisitor } = {}
  const evaluate = compileFunction(readFileSync(filename, 'utf8'), ['module', 'require'], { filename })
  evaluate(module, (id: string): unknown => (id === '@babel/core' ? WITHOUT_BABEL : require(id)))
  return (programVisitor = module.exports!)
}
