// Apart from the options of writing, which an app that only reads would otherwise load.
import { opaque } from '../core/options.js';

export const READ_OPTIONS = {
  name: opaque<string>(
    "the file's name, for messages. Its extension gives the format. A File has its own",
  ),
  format: opaque<string>('overrides the extension. With neither, the first bytes decide'),
};
