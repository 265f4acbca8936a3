import { basename } from 'node:path'
import { tryRead } from '../../platform/support/files'
import { isCodeFile } from '../../syntax/parsing/original'

/**
 * Returns the Vue components among `files` that may use one of the `changed` files as `<template src>`. Such a template
 * is compiled only as a part of its component.
 */
export function templateOwners(changed: string[], files: string[]): string[] {
  const names = new Set(changed.filter(file => !isCodeFile(file)).map(file => basename(file)))
  if (!names.size) return []
  return files.filter(file => {
    const source = file.endsWith('.vue') && /<template\b[^>]*\bsrc=["']?([^"'>]+)/.exec(tryRead(file) ?? '')?.[1]
    return source && names.has(basename(source))
  })
}
