SwaggerUIBundle({
  url: "/api/v1/openapi.json",
  dom_id: "#api",
  deepLinking: true,
  filter: true,
  tagsSorter: "alpha",
  validatorUrl: null,
});
