import { failed } from './errno.ts';
import type { Bytes, Files } from './system.ts';

const PASSWD_LIMIT = 16 * 1024 * 1024;

export interface Account {
  name: Bytes;
  uid: number;
  home: Bytes;
  shell: Bytes;
}

/** The local accounts. A static binary cannot use the C library's name service safely. */
export function readAccounts(files: Files): Account[] {
  const passwd = files.read('/etc/passwd', PASSWD_LIMIT);
  return failed(passwd) ? [] : parseAccounts(passwd.bytes);
}

export function parseAccounts(passwd: Bytes): Account[] {
  return passwd.split('\n').flatMap((line) => {
    const [name = '', , uid = '', , , home = '', shell = ''] = line.split(':');
    return uid === '' ? [] : [{ name, uid: Number(uid), home, shell }];
  });
}
