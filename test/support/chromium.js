import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, join } from 'node:path'
import { hostDirectory, mainHost } from './hosts.js'

export const chromium = process.env.PATH.split(delimiter)
  .flatMap(directory => ['chromium', 'chromium-browser', 'google-chrome'].map(name => join(directory, name)))
  .find(existsSync)
export const chromiumArgs = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** Gives `work` a page in Chromium. */
export async function withPage(work) {
  const playwright = createRequire(join(hostDirectory(mainHost), 'package.json'))('playwright')
  const browser = await playwright.chromium.launch({ executablePath: chromium, args: chromiumArgs })
  try {
    return await work(await browser.newPage())
  } finally {
    await browser.close()
  }
}
