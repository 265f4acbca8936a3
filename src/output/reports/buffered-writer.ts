import { isAbsolute, resolve } from 'node:path'
import { openBuffered } from '../../platform/support/buffered-file'

// The published types of istanbul-lib-report misname or omit several of these members.
export interface ContentWriter {
  write: (text: string) => void
  println: (text: string) => void
  colorize: (text: string) => string
  close: () => void
}

export interface FileWriter {
  writerForDir: (subdirectory: string) => FileWriter
  writeFile: (file: string | null) => ContentWriter
}

/**
 * Wraps Istanbul's file writer, which makes a system call for each line, and does not notice a write that a full disk
 * cuts short.
 */
export function bufferedWriter(writer: FileWriter, directory: string): FileWriter {
  return Object.assign(Object.create(writer) as FileWriter, {
    writerForDir: (subdirectory: string) =>
      bufferedWriter(writer.writerForDir(subdirectory), resolve(directory, subdirectory)),
    writeFile: (file: string | null) =>
      file === null || file === '-' || isAbsolute(file)
        ? writer.writeFile(file)
        : contentWriter(resolve(directory, file)),
  })
}

function contentWriter(path: string): ContentWriter {
  const file = openBuffered(path)
  return { ...file, println: text => file.write(`${text}\n`), colorize: text => text }
}
