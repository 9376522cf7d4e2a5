import js from '@eslint/js';
import globals from 'globals';

// Only the modules are checked. The train graph's older scripts share one scope, which viewer.d.ts describes.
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
