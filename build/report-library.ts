import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { licencesOfPackages } from './licences'

const REPORTS = 'dist/vendor/istanbul-lib-report'

/**
 * Vitest 5's report library declares Node 22. As a dependency it would fail strict installs on Node 20, or as an
 * optional one be left out, so it ships in the package, with its licence.
 */
export function shipReportLibrary(): void {
  for (const name of ['istanbul-lib-report', 'istanbul-lib-coverage']) {
    const installed = `node_modules/@vitest/${name}`
    cpSync(`${installed}/dist`, `dist/vendor/${name}`, { recursive: true, filter: path => !path.endsWith('.d.mts') })
    cpSync(`${installed}/LICENSE`, `dist/vendor/${name}/LICENSE`)
  }
  const importer = `${REPORTS}/summarizer-factory.mjs`
  writeFileSync(
    importer,
    readFileSync(importer, 'utf8').replace('@vitest/istanbul-lib-coverage', '../istanbul-lib-coverage/index.mjs'),
  )

  const [prettify, preact] = licencesOfPackages(['node_modules/code-prettify', 'node_modules/preact'])
  const [copyright] = /Copyright .*/.exec(readFileSync('node_modules/code-prettify/src/prettify.js', 'utf8'))!
  const notices = [
    `reports/html/assets/vendor/prettify.js and prettify.css\n${copyright}\n${prettify}`,
    `Inside reports/html-spa/assets/bundle.js\n${preact}`,
  ]
  writeFileSync(`${REPORTS}/NOTICES.txt`, `${notices.join('\n\n')}\n`)
}
