"use strict";

const apiDocs = document.getElementById("api-docs");

SwaggerUIBundle({
  domNode: apiDocs,
  url: apiDocs.dataset.schema,
  deepLinking: true,
  docExpansion: "none", // a list of subjects, and not hundreds of routes
  validatorUrl: null, // it would send the schema's address to an outside service
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = apiDocs.dataset.csrfToken;
    return request;
  },
});
