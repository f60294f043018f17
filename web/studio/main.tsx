import { render } from 'preact';
import { Api } from './api.ts';
import { App } from './app.tsx';
import './styles/studio.css';
import './styles/guest.css';

const root = document.getElementById('app') ?? document.body;
const api = new Api(new URL(root.dataset.root ?? '', location.href).href);
render(<App api={api} asGuest={root.dataset.page === 'guest'} />, root);
