/** A primitive that is ready for set-up: three vertex numbers within its batch, then its id. */
export const CORNER_BYTES = 16;
export const PRIMITIVE_ID_OFFSET = 12;
