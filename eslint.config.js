import js from '@eslint/js';
import globals from 'globals';

// Only the modules are checked. The older scripts share one scope, and move into modules as they are changed.
export default [
  { ignores: ['**/*.js', '!**/page/modules/*.js', '!eslint.config.js'] },
  js.configs.recommended,
  {
    languageOptions: { sourceType: 'module', globals: globals.browser },
    rules: {
      curly: 'error',
      eqeqeq: 'error',
      'no-sequences': 'error',
      'one-var': ['error', 'never'],
      'prefer-const': 'error',
    },
  },
];
