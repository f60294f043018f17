import { render } from 'preact';
import { pageFacts } from '../shared/page.ts';
import { PastPage } from './page.tsx';
import './past.css';

const facts = pageFacts();
render(<PastPage facts={facts} />, facts.root);
