export default {
  input: "src/script.ts",
  transform: { target: "es2022" },
  output: { file: "../gateway/target/classes/sdk/nextbest.js", format: "iife", minify: true },
};
