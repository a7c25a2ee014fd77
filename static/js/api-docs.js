"use strict";

const apiDocs = document.getElementById("api-docs");

SwaggerUIBundle({
  domNode: apiDocs,
  url: apiDocs.dataset.schema,
  deepLinking: true,
  validatorUrl: null, // it would send the schema's address to an outside service
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = apiDocs.dataset.csrfToken;
    return request;
  },
});
