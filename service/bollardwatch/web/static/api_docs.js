// Without validatorUrl: null the page would ask a site on the internet for a badge.
SwaggerUIBundle({ url: "/openapi.json", dom_id: "#api", deepLinking: true, validatorUrl: null });
