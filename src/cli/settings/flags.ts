import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { readSettingsFile } from './file.ts';
import { isOff } from './kinds.ts';
import { flagNameOf, parseSetting, SETTING_KEYS, SETTINGS, type SettingKey, variableOf } from './table.ts';

const USUAL_FILE = 'evensong.yaml';

/**
 * The option only collects text, which is parsed later: if commander refused a URL, it would print the password in it.
 */
function optionOf(key: SettingKey): Option {
  const { placeholder, help, isList, default: usual } = SETTINGS[key];
  const name = flagNameOf(key);
  const option = new Option(placeholder ? `--${name} <${placeholder}>` : `--${name}`, help).env(variableOf(name));
  if (isList) return option.argParser((text: string, before = '') => `${before} ${text}`);
  return usual === undefined ? option : option.default(usual);
}

/** What a flag or a variable says, if either is given. */
function given(command: Command, key: SettingKey): { text: string; where: string } | undefined {
  const source = command.getOptionValueSource(key);
  if (source === 'cli') return { text: String(command.getOptionValue(key)), where: `--${flagNameOf(key)}` };
  if (source !== 'env') return undefined;
  const where = variableOf(flagNameOf(key));
  const text = process.env[where] ?? '';
  // A switch's variable is on unless it says otherwise. Commander would take even "false" for on.
  // A file of variables saved on Windows leaves a carriage return after the word.
  return { text: SETTINGS[key].placeholder ? text : String(!isOff(text.trim())), where };
}

/**
 * Gives a command these settings. Each comes from its flag, else its variable, else the settings file, else its
 * default.
 */
export function withSettings(command: Command, keys: readonly SettingKey[] = SETTING_KEYS): Command {
  const help = `a settings file, in place of ${USUAL_FILE} in this folder`;
  command.addOption(new Option('--config <file>', help).env(variableOf('config')));
  for (const key of keys) command.addOption(optionOf(key));
  return command.hook('preAction', async () => {
    const file: string = command.getOptionValue('config') ?? (existsSync(USUAL_FILE) ? USUAL_FILE : '');
    const inFile = file ? await readSettingsFile(file) : undefined;
    for (const key of keys) {
      const first = given(command, key);
      const value = first ? parseSetting(key, first.text, first.where) : inFile?.get(key);
      command.setOptionValue(key, value ?? SETTINGS[key].default);
    }
  });
}
