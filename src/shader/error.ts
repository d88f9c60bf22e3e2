/** A module that is malformed, too big, or needs something that the driver does not offer. */
export class ShaderError extends Error {
  override readonly name = 'ShaderError';

  constructor(
    message: string,
    /** Whether the message already names the instruction at fault. */
    readonly located = false,
  ) {
    super(message);
  }
}
