// A page's scripts are joined into one, so each says what the others use of it with `exported`.
module.exports = [
  { files: ["**/*.js"], languageOptions: { sourceType: "script" } },
  { rules: { "no-unused-vars": 2, eqeqeq: 2, "prefer-const": 2, "no-unreachable": 2 } },
];
