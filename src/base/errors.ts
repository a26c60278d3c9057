/** Something the user gave us cannot be used. The message says where, what was found and what would do. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** A run that started could not go on. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}
