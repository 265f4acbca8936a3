// Runs the build unless `dist` was made from the files as they are now.
import { execSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { globSync } from 'tinyglobby'

const INPUTS = ['src', 'build', 'build.config.ts', 'tsconfig.json', 'package.json', 'package-lock.json']
const STAMP = 'dist/.built-from'

const hash = createHash('sha1').update(process.env.SOURCE_MAPS ?? '')
for (const file of globSync(INPUTS).sort()) hash.update(`${file}\0`).update(readFileSync(file))
const digest = hash.digest('hex')

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  execSync('unbuild', { stdio: 'inherit' })
  writeFileSync(STAMP, digest)
}
