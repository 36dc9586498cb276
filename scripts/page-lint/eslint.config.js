import js from "@eslint/js";

const markupSinks = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  js.configs.recommended,
  {
    rules: {
      "no-undef": "off", // tsc knows the browser's names
      "no-restricted-properties": [
        "error",
        ...markupSinks.map((property) => ({ property, message: "Strings stay text: use dom.js." })),
      ],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      curly: "error",
      eqeqeq: "error",
      "max-len": ["error", 110],
      quotes: ["error", "double", { avoidEscape: true }],
      semi: "error",
    },
  },
];
