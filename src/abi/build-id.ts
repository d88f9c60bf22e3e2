/** Names this build of the driver. The bundler puts 32 hexadecimal digits of its hash here. */
export const BUILD_ID = '@build id, set by the bundler..@';
