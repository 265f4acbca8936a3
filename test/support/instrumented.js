// Runs single sources in this process: plain, through this package, and through stock istanbul-lib-instrument.
import { runInNewContext } from 'node:vm'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { Compiler } from '../../src/compile/module/compiler.ts'
import { addHits, emptyCounts, emptyFile, toFileCoverages } from '../../src/record/model/istanbul-data.ts'
import { drainStore, STORE_KEY } from '../../src/platform/runtime/store.ts'

export const engines = ['babel', 'oxc']

export function compilerFor(engine, options) {
  const refuse = warning => {
    throw new Error(warning.message)
  }
  return new Compiler(
    {
      root: '/project',
      engine,
      ignoreClassMethods: [],
      sourceOnly: false,
      searchesEarlierLines: true,
      reportsMissingFiles: true,
      ...options,
    },
    undefined,
    refuse,
  )
}

/** Evaluates a function body in a fresh realm, whose only effect is `log`. An error has the places of its stack. */
export function evaluate(body, realm = {}, toOriginal = place => place) {
  const effects = []
  realm.log = value => (effects.push(String(value)), value)
  realm.inOtherRealm = source => runInNewContext(source)
  try {
    return { effects, result: JSON.stringify(runInNewContext(`(function () {'use strict';\n${body}\n})()`, realm)) }
  } catch (error) {
    return {
      effects,
      thrown: error instanceof Object || error?.stack ? error.name : String(error),
      places: placesOf(error).map(toOriginal),
    }
  }
}

/** In the body, which starts on the script's second line. The last frame is the call of its wrapper. */
function placesOf(error) {
  const frames = [...String(error?.stack).matchAll(/^ +at .*evalmachine\S*:(\d+):(\d+)/gm)]
  return frames.slice(0, 3).map(([, line, column]) => ({ line: line - 1, column: column - 1 }))
}

function originalPlace(mappings, place) {
  const { line, column } = originalPositionFor(
    new TraceMap({ version: 3, names: [], sources: ['source.js'], mappings }),
    place,
  )
  return line === null ? place : { line, column }
}

export function runInstrumented(compiler, source, { asWritten } = {}) {
  const moduleId = '/project/source.js'
  const { variant, output } = asWritten
    ? compiler.compileAsWritten(moduleId, source)
    : compiler.compile({ moduleId, code: source, map: undefined }, true)
  const realm = {}
  const behaviour = evaluate(output?.code ?? source, realm, output && (place => originalPlace(output.mappings, place)))

  const counts = emptyCounts(variant.layout)
  // Under `npm run coverage`, this process has a store of its own.
  const own = globalThis[STORE_KEY]
  globalThis[STORE_KEY] = realm[STORE_KEY]
  for (const hits of Object.values(drainStore() ?? {})) addHits(counts, variant.layout, hits)
  globalThis[STORE_KEY] = own
  return {
    behaviour,
    code: output?.code,
    warnings: variant.warnings,
    coverage: toFileCoverages(variant.layout, counts)[0] ?? emptyFile(''),
  }
}

export function runStock(source) {
  const instrumenter = createInstrumenter({
    esModules: true,
    autoWrap: true,
    coverageGlobalScope: 'globalThis',
    coverageGlobalScopeFunc: false,
  })
  const realm = {}
  evaluate(instrumenter.instrumentSync(source, 'source.js'), realm)
  return realm.__coverage__['source.js']
}

/** Every item as "start: hits", in an order that does not depend on ids. */
export function hitsByPlace({ statementMap, fnMap, branchMap, s, f, b }) {
  const at = ({ start }) => `${start.line}:${start.column}`
  return {
    statements: Object.keys(s)
      .map(id => `${at(statementMap[id])} ${s[id]}`)
      .sort(),
    functions: Object.keys(f)
      .map(id => `${at(fnMap[id].decl)} ${f[id]}`)
      .sort(),
    branches: Object.keys(b)
      .map(id => `${at(branchMap[id].loc)} ${branchMap[id].type} ${branchMap[id].locations.map(at)} ${b[id]}`)
      .sort(),
  }
}
