import { render } from "preact";

render(<h1>Fieldtally</h1>, document.body);
